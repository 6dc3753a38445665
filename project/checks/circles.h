// Finds the formulas that need their own values.
#pragma once

#include <vector>

#include "project/graph.h"

namespace lastmile {

// One problem for a formula, however many cells it is filled over.
std::vector<Problem> FindCircles(const Document& book, const DependencyGraph& graph);

}  // namespace lastmile
