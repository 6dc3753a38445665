// The problems that a workbook's values show.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "calc/calculation.h"
#include "project/project.h"

namespace lastmile {

inline constexpr std::chrono::seconds kTimeForValues{20};

// Nothing for a project with no formulas in cells.
std::optional<calc::Calculation> CalculateToCheck(const Project& project,
                                                  std::chrono::seconds time = kTimeForValues);

// One for each cause, with the fixes that were run.
std::vector<Problem> FindValueProblems(const Project& project, calc::Calculation& calculation);

}  // namespace lastmile
