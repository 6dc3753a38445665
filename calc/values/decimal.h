// Numbers as Excel sees them: fifteen decimal digits.
#pragma once

#include <cstdint>
#include <string>

namespace lastmile::calc {

// A number's size, as 0.`digits` times ten to the power of `point`.
struct Decimal {
  static Decimal Of(double number);

  // Half goes up. Places below zero round to tens, hundreds and so on.
  Decimal Rounded(int places) const;
  // The digits before the point, with no zero for a number below 1, and so many after it.
  std::string Whole() const;
  std::string Fraction(int places) const;
  int places() const { return std::max(static_cast<int>(digits.size()) - point, 0); }
  double ToDouble() const;

  std::string digits;  // With no zeros at either end, and so empty for 0.
  int point = 0;
};

enum class Rounding : uint8_t { kNearest, kTowardZero, kAwayFromZero };

// By its fifteen digits, so 1.005 goes to 1.01 though the nearest double is a little less.
double Round(double number, double places, Rounding rounding = Rounding::kNearest);
double ToFifteenDigits(double number);

// As the operators compare: -1, 0 or 1.
int CompareNumbers(double a, double b);
// A sum that is only what is left of rounding is 0, as the last step of a formula makes it.
double SumOrZero(double a, double b);

// As "&" writes it.
std::string NumberText(double number);
// As the format General does, in eleven characters.
std::string GeneralText(double number);

}  // namespace lastmile::calc
