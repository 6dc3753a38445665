// The families of functions, and the little that they share.
#pragma once

#include "calc/functions/function.h"

namespace lastmile::calc {

// No text of more bytes fits a cell, so there is no need to go on making one.
inline constexpr size_t kMostTextBytes = 3 * kLongestText;

inline Value Divide(double a, double b) { return b == 0 ? Error::kDiv0 : Value(a / b); }
Value Power(double base, double exponent);
// Without its empty rows and columns: 1 trims those at the start, 2 those at the end, and 3 both.
Value Trimmed(const Range& range, int rows, int columns);
// What the operators ":" and "#" give.
Value CellsBetween(const Value& a, const Value& b);
Value SpillOf(Call& call, const Value& anchor);

Functions Operators();
Functions Logical();
Functions Information();
Functions Lookups();
Functions References();
Functions Totals();
Functions Conditional();
Functions Mathematics();
Functions Texts();
Functions Delimited();
Functions Conversions();
Functions Dates();
Functions Arrays();
Functions Lambdas();
Functions Pivots();
Functions Statistics();
Functions Regression();
Functions Distributions();
Functions Finance();
Functions Securities();
Functions Engineering();
Functions Bessel();
Functions ComplexNumbers();
Functions Units();

}  // namespace lastmile::calc
