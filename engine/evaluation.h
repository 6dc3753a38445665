// Asks a request's evaluator about formulas in the author's own locale.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// Both do nothing without an evaluator and cells, and spend the budget if the time runs out.

// Gives the best repairs their values.
void EvaluateRepairs(Budget& budget, const Formula& typed, std::vector<Found>* found);

// Gives a valid formula and its findings' fixes their values, and adds what the values show.
void EvaluateValid(Budget& budget, const Formula& typed, Result* result);

}  // namespace lastmile
