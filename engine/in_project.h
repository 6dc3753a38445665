// Judges a formula among the names and types of its project.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// Of a formula that is valid by itself. Each fault that the surroundings show is an error with
// fixes of its own, so that one which nothing can mend stands in the way of no other. None is safe:
// the name that is missing may as well be the one that is right.
std::vector<Finding> FindingsIn(const Surroundings& around, const Budget& budget,
                                const Formula& alone);

}  // namespace lastmile
