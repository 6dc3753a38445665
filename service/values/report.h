// What is told of a calculation.
#pragma once

#include "absl/types/span.h"
#include "service/values/calculator.h"

namespace lastmile {

// With its counts, errors and unknowns.
CalcReport Summarize(const calc::Calculation& calculation);

// Those that are wanted in their order, each row by row. Of a range, empty cells are left out.
std::vector<CalcReport::Cell> ListCells(const calc::Calculation& calculation,
                                        absl::Span<const calc::Rect> wanted, bool all);

std::vector<CalcReport::Part> ExplainCell(calc::Calculation& calculation, calc::Place place);

}  // namespace lastmile
