// Proposes repairs for the binder's faults.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/fixers/proposal.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// For one fault of the formula's binding, the likeliest first.
Proposals ProposeFor(const Formula& formula, const MeaningFault& fault);

// The likeliest for every fault at once, and then that with one fault mended otherwise. A rule
// that is needed again and again is priced as a habit.
Proposals ProposeForAll(Budget& budget, const Formula& formula);

}  // namespace lastmile
