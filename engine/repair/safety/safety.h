// Decides whether a program may apply a repair with nobody looking.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/repair/prior/prior.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// Of the first candidate. They must be in order, and there must be one.
Safety JudgeSafety(const Budget& budget, const LocalPrior& prior, const Formula& typed,
                   const std::vector<Found>& found);

bool IsSafe(const Language& language, const Safety& safety);

}  // namespace lastmile
