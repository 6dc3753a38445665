// The checks of what programs write into a workbook around its formulas.
#pragma once

#include <vector>

#include "project/project.h"

namespace lastmile {

std::vector<Problem> FindUnmarkedArrays(const Project& project, size_t threads);
std::vector<Problem> FindBadNames(const Document& book);
// In headings, totals, ranges and filters.
std::vector<Problem> FindTableProblems(const Document& book);

}  // namespace lastmile
