#include "calc/functions/special.h"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace lastmile::calc {
namespace {

namespace math = boost::math;
using math::policies::errno_on_error;

// Nothing is thrown, and a failure shows in errno.
constexpr math::policies::policy<
    math::policies::domain_error<errno_on_error>, math::policies::pole_error<errno_on_error>,
    math::policies::overflow_error<errno_on_error>, math::policies::rounding_error<errno_on_error>,
    math::policies::evaluation_error<errno_on_error>, math::policies::promote_double<false>,
    math::policies::max_series_iterations<200'000>>
    kPolicy;

// Excel's own limit for degrees of freedom. The series would not end in time beyond it.
constexpr double kLargestShape = 1e10;

template <typename Compute>
double Checked(double a, double b, double x, Compute compute) {
  if (!(a > 0 && b > 0 && a <= kLargestShape && b <= kLargestShape && x >= 0) || std::isinf(x))
    return NAN;
  errno = 0;
  const double result = compute();
  return errno == EDOM ? NAN : result;
}

}  // namespace

double GammaShare(double a, double x, Tail tail) {
  return Checked(a, 1, x, [&] {
    return tail == Tail::kLower ? math::gamma_p(a, x, kPolicy) : math::gamma_q(a, x, kPolicy);
  });
}

double GammaSlope(double a, double x) {
  return Checked(a, 1, x, [&] { return math::gamma_p_derivative(a, x, kPolicy); });
}

double GammaQuantile(double a, double share, Tail tail) {
  return Checked(a, 1, share, [&] {
    return tail == Tail::kLower ? math::gamma_p_inv(a, share, kPolicy)
                                : math::gamma_q_inv(a, share, kPolicy);
  });
}

double BetaShare(double a, double b, double x, Tail tail) {
  return Checked(a, b, x, [&] {
    return tail == Tail::kLower ? math::ibeta(a, b, x, kPolicy) : math::ibetac(a, b, x, kPolicy);
  });
}

double BetaSlope(double a, double b, double x) {
  return Checked(a, b, x, [&] { return math::ibeta_derivative(a, b, x, kPolicy); });
}

// By halving the logit, which is slower than Boost's own inverse, but ends for any shapes.
std::pair<double, double> BetaQuantile(double a, double b, double share, Tail tail) {
  if (!(share >= 0 && share <= 1) || std::isnan(BetaShare(a, b, 0.5))) return {NAN, NAN};
  if (share == 0 || share == 1)
    return (share == 0) == (tail == Tail::kLower) ? std::pair(0, 1) : std::pair(1, 0);
  if (share > 0.5) {
    share = 1 - share;
    tail = tail == Tail::kLower ? Tail::kUpper : Tail::kLower;
  }
  const Tail other = tail == Tail::kLower ? Tail::kUpper : Tail::kLower;
  double low = -700;
  double high = 700;
  for (int i = 0; i < 66; ++i) {
    const double middle = (low + high) / 2;
    const double found = middle < 0 ? BetaShare(a, b, 1 / (1 + std::exp(-middle)), tail)
                                    : BetaShare(b, a, 1 / (1 + std::exp(middle)), other);
    ((found < share) == (tail == Tail::kLower) ? low : high) = middle;
  }
  return {1 / (1 + std::exp(-high)), 1 / (1 + std::exp(high))};
}

double NormalQuantile(double share) {
  return share > 0 && share < 1 ? -std::sqrt(2.0) * math::erfc_inv(2 * share, kPolicy) : NAN;
}

double LogGamma(double x) { return x > 0 ? math::lgamma(x, kPolicy) : NAN; }

double BesselI(int order, double x) { return math::cyl_bessel_i(order, x, kPolicy); }
double BesselJ(int order, double x) { return math::cyl_bessel_j(order, x, kPolicy); }

std::optional<double> FindRootFrom(absl::FunctionRef<double(double)> f, double guess,
                                   double floor) {
  double x = guess;
  for (int i = 0; i < 100 && std::isfinite(x) && x > floor + 1e-9; ++i) {
    const double width = std::min(1e-6 * std::max(std::abs(x), 0.01), (x - floor) / 2);
    const double step = f(x) * 2 * width / (f(x + width) - f(x - width));
    if (std::abs(step) <= 1e-13 * std::max(std::abs(x), 0.01)) return x - step;
    x = std::max(x - step, (x + floor) / 2);
  }
  return std::nullopt;
}

std::optional<double> FindRoot(absl::FunctionRef<double(double)> f, double guess, double floor) {
  if (const std::optional<double> root = FindRootFrom(f, guess, floor)) return root;
  const double at_guess = f(guess);
  for (int i = -6; i <= 20; ++i) {
    const double reach = std::exp(std::ldexp(1, std::min(i, 0)) * std::max(i, 1));
    for (const double other : {floor + (guess - floor) * reach, floor + (guess - floor) / reach}) {
      if (!(f(other) * at_guess < 0) || std::isinf(f(other) * at_guess)) continue;
      uintmax_t rounds = 200;
      return math::tools::toms748_solve(f, std::min(guess, other), std::max(guess, other),
                                        math::tools::eps_tolerance<double>(50), rounds, kPolicy)
          .first;
    }
  }
  return std::nullopt;
}

}  // namespace lastmile::calc
