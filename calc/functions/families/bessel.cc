// Bessel functions. Excel's values are good to about eight digits, and are those of published
// approximations for the orders 0 and 1: Abramowitz and Stegun's (9.8) for I and K, and Hart's for
// J and Y.
#include <numbers>

#include "calc/functions/families/families.h"
#include "calc/functions/special.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// The factors start with the constant.
double Polynomial(double x, std::initializer_list<double> factors) {
  double sum = 0;
  for (auto factor = std::rbegin(factors); factor != std::rend(factors); ++factor)
    sum = sum * x + *factor;
  return sum;
}

// Each takes an order of 0 or 1, and an x that is not negative.
double LowI(int order, double x) {
  const double t = x / 3.75;
  if (t < 1) {
    return order == 0 ? Polynomial(t * t, {1, 3.5156229, 3.0899424, 1.2067492, 0.2659732, 0.0360768,
                                           0.0045813})
                      : x * Polynomial(t * t, {0.5, 0.87890594, 0.51498869, 0.15084934, 0.02658733,
                                               0.00301532, 0.00032411});
  }
  return std::exp(x) / std::sqrt(x) *
         (order == 0
              ? Polynomial(1 / t, {0.39894228, 0.01328592, 0.00225319, -0.00157565, 0.00916281,
                                   -0.02057706, 0.02635537, -0.01647633, 0.00392377})
              : Polynomial(1 / t, {0.39894228, -0.03988024, -0.00362018, 0.00163801, -0.01031555,
                                   0.02282967, -0.02895312, 0.01787654, -0.00420059}));
}

double LowK(int order, double x) {
  if (x > 2) {
    return std::exp(-x) / std::sqrt(x) *
           (order == 0 ? Polynomial(2 / x, {1.25331414, -0.07832358, 0.02189568, -0.01062446,
                                            0.00587872, -0.0025154, 0.00053208})
                       : Polynomial(2 / x, {1.25331414, 0.23498619, -0.0365562, 0.01504268,
                                            -0.00780353, 0.00325614, -0.00068245}));
  }
  const double logarithmic = std::log(x / 2) * LowI(order, x);
  return order == 0 ? Polynomial(x * x / 4, {-0.57721566, 0.4227842, 0.23069756, 0.0348859,
                                             0.00262698, 0.0001075, 0.0000074}) -
                          logarithmic
                    : Polynomial(x * x / 4, {1, 0.15443144, -0.67278579, -0.18156897, -0.01919402,
                                             -0.00110404, -0.00004686}) /
                              x +
                          logarithmic;
}

constexpr double kTwoOverPi = 0.636619772;

// From 8 on, J and Y are waves a quarter of a turn apart.
double Wave(int order, double x, bool is_y) {
  const double z = 8 / x;
  const double p =
      order == 0
          ? Polynomial(z * z,
                       {1, -0.1098628627e-2, 0.2734510407e-4, -0.2073370639e-5, 0.2093887211e-6})
          : Polynomial(z * z, {1, 0.183105e-2, -0.3516396496e-4, 0.2457520174e-5, -0.240337019e-6});
  const double q = order == 0
                       ? Polynomial(z * z, {-0.1562499995e-1, 0.1430488765e-3, -0.6911147651e-5,
                                            0.7621095161e-6, -0.934945152e-7})
                       : Polynomial(z * z, {0.04687499995, -0.2002690873e-3, 0.8449199096e-5,
                                            -0.88228987e-6, 0.105787412e-6});
  const double angle =
      x - (order == 0 ? 0.785398164 : 2.356194491) - (is_y ? std::numbers::pi / 2 : 0);
  return std::sqrt(kTwoOverPi / x) * (std::cos(angle) * p - z * std::sin(angle) * q);
}

double LowJ(int order, double x) {
  if (x >= 8) return Wave(order, x, false);
  return order == 0
             ? Polynomial(x * x, {57568490574, -13362590354, 651619640.7, -11214424.18, 77392.33017,
                                  -184.9052456}) /
                   Polynomial(x * x,
                              {57568490411, 1029532985, 9494680.718, 59272.64853, 267.8532712, 1})
             : x *
                   Polynomial(x * x, {72362614232, -7895059235, 242396853.1, -2972611.439,
                                      15704.4826, -30.16036606}) /
                   Polynomial(x * x,
                              {144725228442, 2300535178, 18583304.74, 99447.43394, 376.9991397, 1});
}

double LowY(int order, double x) {
  if (x >= 8) return Wave(order, x, true);
  const double ratio =
      order == 0 ? Polynomial(x * x, {-2957821389, 7062834065, -512359803.6, 10879881.29,
                                      -86327.92757, 228.4622733}) /
                       Polynomial(x * x, {40076544269, 745249964.8, 7189466.438, 47447.2647,
                                          226.1030244, 1})
                 : x *
                       Polynomial(x * x, {-0.4900604943e13, 0.127527439e13, -0.5153438139e11,
                                          0.7349264551e9, -0.4237922726e7, 0.8511937935e4}) /
                       Polynomial(x * x, {0.249958057e14, 0.4244419664e12, 0.3733650367e10,
                                          0.2245904002e8, 0.102042605e6, 0.3549632885e3, 1});
  return ratio + kTwoOverPi * (LowJ(order, x) * std::log(x) - order / x);
}

// Each order from the two before it.
double Upward(double (*low)(int, double), int order, double x, double sign) {
  double before = low(0, x);
  double value = order == 0 ? before : low(1, x);
  for (int i = 1; i < order; ++i) before = std::exchange(value, 2 * i / x * value + sign * before);
  return value;
}

Value OfOrder(Call& call, bool takes_negatives, double (*of)(int, double)) {
  const double x = call[0].number();
  const double given = call[1].number();
  if (given < 0 || (x <= 0 && !takes_negatives)) return Error::kNum;
  if (given > 1000 || std::abs(x) > 1e8) return Value::Unknown(why::kBessel);
  const int order = static_cast<int>(given);
  return call.Spend(10'000) ? of(order, std::abs(x)) * (x < 0 && order % 2 == 1 ? -1 : 1) : 0;
}

}  // namespace

Functions Bessel() {
  return {
      {"BESSELI", "N",
       [](Call& call) {
         return OfOrder(call, true, [](int order, double x) {
           return order < 2 || x > 710 ? LowI(std::min(order, 1), x)
                                       : BesselI(order, x) * (LowI(0, x) / BesselI(0, x));
         });
       }},
      {"BESSELJ", "N",
       [](Call& call) {
         return OfOrder(call, true, [](int order, double x) {
           return order < 2 || x > order ? Upward(LowJ, order, x, -1) : BesselJ(order, x);
         });
       }},
      {"BESSELK", "N",
       [](Call& call) {
         return OfOrder(call, false, [](int order, double x) { return Upward(LowK, order, x, 1); });
       }},
      {"BESSELY", "N",
       [](Call& call) {
         return OfOrder(call, false,
                        [](int order, double x) { return Upward(LowY, order, x, -1); });
       }},
  };
}

}  // namespace lastmile::calc
