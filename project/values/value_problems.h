// The problems that a workbook's values show.
#pragma once

#include <optional>
#include <vector>

#include "calc/calculation.h"
#include "project/project.h"

namespace lastmile {

// Nothing for a project with no formulas in cells.
std::optional<calc::Calculation> CalculateToCheck(const Project& project);

// One for each cause, with the fixes that were run.
std::vector<Problem> FindValueProblems(const Project& project, calc::Calculation& calculation);

}  // namespace lastmile
