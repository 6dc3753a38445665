#include "calc/values/decimal.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace lastmile::calc {
namespace {

constexpr int kDigits = 15;
// The powers of ten that leave room for a fraction in a double.
constexpr double kTens[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10};

void DropLastZeros(std::string* digits) { digits->erase(digits->find_last_not_of('0') + 1); }

Decimal Cut(Decimal decimal, int places, Rounding rounding) {
  std::string& digits = decimal.digits;
  const int kept = decimal.point + places;
  if (digits.empty() || kept >= static_cast<int>(digits.size())) return decimal;
  const bool goes_up = rounding == Rounding::kAwayFromZero ||
                       (rounding == Rounding::kNearest && kept >= 0 && digits[kept] >= '5');
  if (kept <= 0) return goes_up ? Decimal{"1", 1 - places} : Decimal();
  digits.resize(kept);
  if (!goes_up) {
    DropLastZeros(&digits);
    return decimal;
  }
  digits.erase(digits.find_last_not_of('9') + 1);
  if (digits.empty()) return {"1", decimal.point + 1};
  ++digits.back();
  return decimal;
}

std::string PlainText(const Decimal& decimal) {
  return absl::StrCat(decimal.point > 0 ? decimal.Whole() : "0", decimal.places() > 0 ? "." : "",
                      decimal.Fraction(decimal.places()));
}

std::string ScientificText(const Decimal& decimal) {
  const int exponent = decimal.point - 1;
  return absl::StrCat(PlainText({decimal.digits, 1}), exponent < 0 ? "E-" : "E+",
                      absl::Dec(std::abs(exponent), absl::kZeroPad2));
}

}  // namespace

Decimal Decimal::Of(double number) {
  if (number == 0) return {};
  char text[32] = {};
  const char* end = std::to_chars(text, text + sizeof(text), std::abs(number),
                                  std::chars_format::scientific, kDigits - 1)
                        .ptr;
  // It reads d.dddddddddddddde+dd.
  Decimal decimal = {std::string(text + 1, kDigits)};
  decimal.digits[0] = text[0];
  DropLastZeros(&decimal.digits);
  std::from_chars(text + kDigits + 3, end, decimal.point);
  decimal.point = (text[kDigits + 2] == '-' ? -decimal.point : decimal.point) + 1;
  return decimal;
}

Decimal Decimal::Rounded(int places) const { return Cut(*this, places, Rounding::kNearest); }

std::string Decimal::Whole() const {
  if (point <= 0 || digits.empty()) return "";
  std::string whole = digits;
  whole.resize(point, '0');
  return whole;
}

std::string Decimal::Fraction(int places) const {
  std::string fraction = point < 0 ? std::string(-point, '0') + digits
                                   : digits.substr(std::min<size_t>(point, digits.size()));
  fraction.resize(places, '0');
  return fraction;
}

double Decimal::ToDouble() const {
  double number = 0;
  return absl::SimpleAtod(absl::StrCat("0.", digits, "0e", point), &number) ? number : NAN;
}

double Round(double number, double places, Rounding rounding) {
  const int wanted = static_cast<int>(std::clamp(places, -400.0, 400.0));
  if (wanted >= 0 && wanted < static_cast<int>(std::size(kTens))) {
    const double scaled = std::abs(number) * kTens[wanted];
    const double moved = rounding == Rounding::kNearest ? scaled + 0.5 : scaled;
    const double whole = std::floor(moved);
    // Far from where the answer changes, the last digits cannot matter.
    if (scaled < 1e10 && std::abs(moved - whole - 0.5) < 0.499) {
      const double size = rounding == Rounding::kAwayFromZero ? whole + 1 : whole;
      return std::copysign(size / kTens[wanted], number);
    }
    if (number == std::floor(number)) return number;
  }
  return std::copysign(Cut(Decimal::Of(number), wanted, rounding).ToDouble(), number);
}

double ToFifteenDigits(double number) {
  if (!std::isfinite(number) || number == std::floor(number)) return number;
  return std::copysign(Decimal::Of(number).ToDouble(), number);
}

int CompareNumbers(double a, double b) {
  if (a == b) return 0;
  if (std::abs(a - b) < 1e-14 * std::abs(a)) {
    const Decimal x = Decimal::Of(a);
    const Decimal y = Decimal::Of(b);
    if (x.point == y.point && x.digits == y.digits) return 0;
  }
  return a < b ? -1 : 1;
}

double SumOrZero(double a, double b) {
  const double sum = a + b;
  if (sum == 0 || std::abs(sum) > 1e-14 * std::abs(a)) return sum;
  // Fewer than eight units of the last place.
  return std::ilogb(a) - std::ilogb(sum) >= 50 ? 0 : sum;
}

std::string NumberText(double number) {
  constexpr int kLongest = 20;
  if (std::abs(number) < 1e15 && number == std::floor(number))
    return absl::StrCat(static_cast<int64_t>(number));
  const Decimal decimal = Decimal::Of(number);
  const bool fits =
      decimal.point > 0 ? decimal.point <= kLongest : 2 + decimal.places() <= kLongest;
  return (number < 0 ? "-" : "") + (fits ? PlainText(decimal) : ScientificText(decimal));
}

std::string GeneralText(double number) {
  constexpr int kWidth = 11;
  constexpr int kScientificDigits = 6;
  const Decimal decimal = Decimal::Of(number);
  const Decimal rounded = decimal.Rounded(std::max(kWidth - 1 - std::max(decimal.point, 1), 0));
  const bool fits =
      rounded.point <= kWidth && (decimal.point > -4 || decimal.places() < kWidth - 1);
  return (number < 0 ? "-" : "") +
         (fits ? PlainText(rounded)
               : ScientificText(decimal.Rounded(kScientificDigits - decimal.point)));
}

}  // namespace lastmile::calc
