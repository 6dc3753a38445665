// Functions of a number or two.
#include <numbers>
#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/values/coercion.h"

namespace lastmile::calc {
namespace {

using std::numbers::pi;

constexpr double kLargestWhole = 9'007'199'254'740'992;

// Excel refuses angles whose remainder it could not find.
double Angle(double radians) { return std::abs(radians) < 134'217'728 ? radians : kNoNumber; }

// To a multiple of `step`. The quotient is taken to fifteen digits, so 0.3 is three times 0.1.
double ToMultiple(double number, double step, bool goes_up) {
  if (step == 0) return 0;
  const double quotient = ToFifteenDigits(number / step);
  return ToFifteenDigits((goes_up ? std::ceil(quotient) : std::floor(quotient)) * step);
}

// With a mode, a negative number goes the other way.
double ToMultipleBySize(double number, Maybe step, double mode, bool goes_up) {
  return ToMultiple(number, std::abs(step.value_or(1)), goes_up != (number < 0 && mode != 0));
}

Value Modulo(double number, double divisor) {
  if (divisor == 0) return Error::kDiv0;
  if (std::abs(number / divisor) >= 1'125'900'000'000) return Error::kNum;
  const double rest = std::fmod(number, divisor);
  return rest != 0 && (rest < 0) != (divisor < 0) ? rest + divisor : rest;
}

// The product of n, n - step and so on, while they are above `floor`.
double FallingProduct(double n, double floor, double step = 1) {
  double product = 1;
  for (int i = 0; n - i * step > floor && std::isfinite(product); ++i) product *= n - i * step;
  return product;
}

double Combinations(double n, double k) {
  if (k < 0 || n < k) return kNoNumber;
  k = std::min(k, n - k);
  double count = 1;
  for (int i = 1; i <= k && std::isfinite(count); ++i) count *= (n - k + i) / i;
  return std::round(count);
}

Value CommonFactor(Call& call, bool is_multiple) {
  if (!call.Has(0)) return Error::kNA;
  const auto of = [&](Numbers& numbers) -> Value {
    // An empty cell is passed over by itself, but is 0 in a range.
    for (const Value& argument : call.arguments) {
      const Range range = call.RangeOf(argument);
      uint64_t filled = 0;
      range.ForEach([&](const Value&, uint32_t, uint32_t) { ++filled; });
      if (range.size() > std::max<uint64_t>(filled, 1)) numbers.push_back(0);
    }
    if (numbers.empty()) return Error::kValue;
    double result = is_multiple ? 1 : 0;
    for (const double number : numbers) {
      if (number < 0 || number > kLargestWhole || result > kLargestWhole) return Error::kNum;
      const auto divisor = static_cast<double>(
          std::gcd(static_cast<uint64_t>(result), static_cast<uint64_t>(number)));
      result = !is_multiple ? divisor : divisor == 0 ? 0 : result / divisor * std::trunc(number);
    }
    return result > kLargestWhole ? kNoNumber : result;
  };
  return OverNumbers(call, of, Counting::kStrict);
}

double Multinomial(const Numbers& numbers) {
  double sum = 0;
  double count = 1;
  for (const double number : numbers) {
    if (number < 0) return kNoNumber;
    sum += std::trunc(number);
    count *= Combinations(sum, std::trunc(number));
  }
  return count;
}

constexpr absl::string_view kRomanLetters = "MDCLXVI";
constexpr int kRomanValues[] = {1000, 500, 100, 50, 10, 5, 1};

// Each form above 0 lets a still smaller letter stand before a greater one.
Value Roman(double given, const Value& style) {
  const Value number =
      style.is_logical() ? Value(style.number() != 0 ? 0 : 4) : ToNumber(style, {});
  if (given < 0 || given >= 4000 || !number.is_number() || number.number() < 0 ||
      number.number() >= 5)
    return Error::kValue;
  const int form = static_cast<int>(number.number());
  int rest = static_cast<int>(given);
  std::string text;
  for (int unit = 0; unit < 7; unit += 2) {
    const int digit = rest / kRomanValues[unit];
    if (digit % 5 == 4 && unit > 0) {
      const int greater = digit == 4 ? unit - 1 : unit - 2;
      int smaller = unit;
      while (smaller - unit < form && smaller < 6 &&
             kRomanValues[greater] - kRomanValues[smaller + 1] <= rest)
        ++smaller;
      text += {kRomanLetters[smaller], kRomanLetters[greater]};
      rest -= kRomanValues[greater] - kRomanValues[smaller];
      continue;
    }
    if (digit > 4) text += kRomanLetters[unit - 1];
    text.append(digit % 5, kRomanLetters[unit]);
    rest %= kRomanValues[unit];
  }
  return text;
}

Value Arabic(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  const int sign = absl::ConsumePrefix(&text, "-") ? -1 : 1;
  int sum = 0;
  int greatest = 0;
  for (size_t i = text.size(); i-- > 0;) {
    const size_t letter = kRomanLetters.find(absl::ascii_toupper(text[i]));
    if (letter == text.npos || text.size() > 255) return Error::kValue;
    greatest = std::max(greatest, kRomanValues[letter]);
    sum += kRomanValues[letter] < greatest ? -kRomanValues[letter] : kRomanValues[letter];
  }
  return sign * sum;
}

Value RandomBetween(Call& call, double least, double most) {
  if (least > most) return Error::kNum;
  least = std::ceil(least);
  return least +
         std::floor(call.Draw().value_or(0) * (std::max(std::floor(most) - least, 0.0) + 1));
}

Value RandomArray(Call& call, Maybe rows, Maybe columns, Maybe low, Maybe high, bool whole) {
  const double least = low.value_or(0);
  const double most = high.value_or(1);
  if (rows.value_or(1) < 0 || columns.value_or(1) < 0 || least > most ||
      (whole && (least != std::floor(least) || most != std::floor(most))))
    return Error::kValue;
  return call.Make(std::trunc(rows.value_or(1)), std::trunc(columns.value_or(1)),
                   [&](uint32_t, uint32_t) {
                     return whole ? RandomBetween(call, least, most)
                                  : least + call.Draw().value_or(0) * (most - least);
                   });
}

Value SumOfPairs(Call& call, double (*term)(double, double)) {
  return OverPairs(call, 0, [&](const Numbers& xs, const Numbers& ys) -> Value {
    double sum = 0;
    for (size_t i = 0; i < xs.size(); ++i) sum += term(xs[i], ys[i]);
    return xs.empty() ? Error::kDiv0 : Value(sum);
  });
}

}  // namespace

Functions Mathematics() {
  return {
      {"ABS", "n", [](double x) { return std::abs(x); }},
      {"SIGN", "n", [](double x) { return (x > 0) - (x < 0); }},
      {"SQRT", "n", [](double x) { return std::sqrt(x); }},
      {"SQRTPI", "N", [](double x) { return std::sqrt(x * pi); }},
      {"POWER", "n", [](double base, double exponent) { return Power(base, exponent); }},
      {"EXP", "n", [](double x) { return std::exp(x); }},
      {"LN", "n", [](double x) { return std::log(x); }},
      {"LOG10", "n", [](double x) { return std::log10(x); }},
      {"LOG", "n",
       [](double x, Maybe base) -> Value {
         if (x <= 0 || base.value_or(10) <= 0) return Error::kNum;
         return base.value_or(10) == 10 ? std::log10(x) : Divide(std::log(x), std::log(*base));
       }},
      {"MOD", "n", [](double x, double divisor) { return Modulo(x, divisor); }},
      {"QUOTIENT", "N",
       [](double x, double y) { return y == 0 ? Error::kDiv0 : Value(std::trunc(x / y)); }},

      {"INT", "n", [](double x) { return std::floor(ToFifteenDigits(x)); }},
      {"ROUND", "n", [](double x, double places) { return Round(x, places); }},
      {"ROUNDDOWN TRUNC", "n",
       [](double x, double places) { return Round(x, places, Rounding::kTowardZero); }},
      {"ROUNDUP", "n",
       [](double x, double places) { return Round(x, places, Rounding::kAwayFromZero); }},
      {"MROUND", "N",
       [](double x, double step) {
         // Unlike ROUND, Excel forgives a half only this much: 6.05 to tenths gives 6, and 1.45
         // gives 1.5.
         constexpr double kHalf = 0.499999999999995;
         if (step == 0 || x * step < 0) return step == 0 ? 0 : kNoNumber;
         const double whole = std::floor(x / step);
         return (x / step - whole >= kHalf ? whole + 1 : whole) * step;
       }},
      {"EVEN", "n", [](double x) { return std::copysign(2 * std::ceil(std::abs(x) / 2), x); }},
      {"ODD", "n",
       [](double x) { return (x < 0 ? -1 : 1) * (2 * std::ceil((std::abs(x) + 1) / 2) - 1); }},
      {"CEILING ECMA.CEILING", "n",
       [](double x, double step) {
         return x > 0 && step < 0 ? kNoNumber : ToMultiple(x, step, true);
       }},
      {"FLOOR", "n",
       [](double x, double step) -> Value {
         if (step == 0 && x != 0) return Error::kDiv0;
         return x > 0 && step < 0 ? kNoNumber : ToMultiple(x, step, false);
       }},
      {"CEILING.MATH CEILING.PRECISE ISO.CEILING", "noo",
       [](double x, Maybe step, double mode) { return ToMultipleBySize(x, step, mode, true); }},
      {"FLOOR.MATH FLOOR.PRECISE", "noo",
       [](double x, Maybe step, double mode) { return ToMultipleBySize(x, step, mode, false); }},

      {"PI", "", [] { return pi; }},
      {"DEGREES", "n", [](double x) { return x * 180 / pi; }},
      {"RADIANS", "n", [](double x) { return x * pi / 180; }},
      {"SIN", "n", [](double x) { return std::sin(Angle(x)); }},
      {"COS", "n", [](double x) { return std::cos(Angle(x)); }},
      {"TAN", "n", [](double x) { return std::tan(Angle(x)); }},
      {"COT", "n", [](double x) { return Divide(1, std::tan(Angle(x))); }},
      {"SEC", "n", [](double x) { return 1 / std::cos(Angle(x)); }},
      {"CSC", "n", [](double x) { return Divide(1, std::sin(Angle(x))); }},
      {"ASIN", "n", [](double x) { return std::asin(x); }},
      {"ACOS", "n", [](double x) { return std::acos(x); }},
      {"ATAN", "n", [](double x) { return std::atan(x); }},
      {"ACOT", "n", [](double x) { return std::atan2(1, x); }},
      {"ATAN2", "n",
       [](double x, double y) {
         return x == 0 && y == 0 ? Error::kDiv0 : Value(std::atan2(y, x));
       }},
      {"SINH", "n", [](double x) { return std::sinh(x); }},
      {"COSH", "n", [](double x) { return std::cosh(x); }},
      {"TANH", "n", [](double x) { return std::tanh(x); }},
      {"COTH", "n", [](double x) { return Divide(1, std::tanh(x)); }},
      {"SECH", "n", [](double x) { return 1 / std::cosh(x); }},
      {"CSCH", "n", [](double x) { return Divide(1, std::sinh(x)); }},
      {"ASINH", "n", [](double x) { return std::asinh(x); }},
      {"ACOSH", "n", [](double x) { return std::acosh(x); }},
      {"ATANH", "n", [](double x) { return std::atanh(x); }},
      {"ACOTH", "n", [](double x) { return std::atanh(1 / x); }},

      {"FACT", "n", [](double n) { return n < 0 ? kNoNumber : FallingProduct(std::trunc(n), 1); }},
      {"FACTDOUBLE", "N",
       [](double n) { return n < -1 ? kNoNumber : FallingProduct(std::trunc(n), 1, 2); }},
      {"COMBIN", "n",
       [](double n, double k) {
         return n < 0 || k < 0 ? kNoNumber : Combinations(std::trunc(n), std::trunc(k));
       }},
      {"COMBINA", "n",
       [](double n, double k) {
         if (n < 0 || k < 0) return kNoNumber;
         return k < 1 ? 1 : Combinations(std::trunc(n) + std::trunc(k) - 1, std::trunc(k));
       }},
      {"PERMUT", "n",
       [](double n, double k) {
         if (n < 0 || k < 0 || std::trunc(n) < std::trunc(k)) return kNoNumber;
         return FallingProduct(std::trunc(n), std::trunc(n) - std::trunc(k));
       }},
      {"PERMUTATIONA", "n",
       [](double n, double k) {
         return n < 0 || k < 0 ? kNoNumber : std::pow(std::trunc(n), std::trunc(k));
       }},
      {"GCD", "w", [](Call& call) { return CommonFactor(call, false); }},
      {"LCM", "w", [](Call& call) { return CommonFactor(call, true); }},
      {"MULTINOMIAL", "w",
       [](Call& call) { return OverNumbers(call, Multinomial, Counting::kStrict); }},
      {"SERIESSUM", "NNNw",
       [](Call& call, double x, double power, double step) -> Value {
         const Sample factors = SampleAt(call, 3, Counting::kStrict);
         double sum = 0;
         for (const double factor : factors.numbers) {
           sum += x == 0 && power == 0 ? kNoNumber : factor * std::pow(x, power);
           power += step;
         }
         return factors.error.is_error() ? factors.error : sum;
       }},
      {"SUMX2MY2", "w",
       [](Call& call) {
         return SumOfPairs(call, [](double x, double y) { return x * x - y * y; });
       }},
      {"SUMX2PY2", "w",
       [](Call& call) {
         return SumOfPairs(call, [](double x, double y) { return x * x + y * y; });
       }},
      {"SUMXMY2", "w",
       [](Call& call) {
         return SumOfPairs(call, [](double x, double y) { return (x - y) * (x - y); });
       }},
      {"ROMAN", "nv", [](double x, const Value& form) { return Roman(x, form); }},
      {"ARABIC", "s", [](Text text) { return Arabic(text); }},

      {"RAND", "", [](Call& call) { return call.Draw().value_or(0); }},
      {"RANDBETWEEN", "N",
       [](Call& call, double least, double most) { return RandomBetween(call, least, most); }},
      {"RANDARRAY", "oooob",
       [](Call& call, Maybe rows, Maybe columns, Maybe least, Maybe most, bool whole) {
         return RandomArray(call, rows, columns, least, most, whole);
       }},
  };
}

}  // namespace lastmile::calc
