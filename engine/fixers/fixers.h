// Proposes repairs for the faults of single tokens, and for the binder's.
#pragma once

#include "engine/budget.h"
#include "engine/fixers/proposal.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/formula.h"
#include "engine/semantics/setting.h"

namespace lastmile {

// Mends a token that is wrong by itself, wherever it stands: the paper's T-Symbol.
// For a token that has a fault, or a call of a function that is not known. The likeliest first.
Proposals ProposeForToken(const Setting& setting, const Source& source, const Token& token);

// For one fault of the formula's binding, the likeliest first.
Proposals ProposeFor(const Formula& formula, const MeaningFault& fault);

// The likeliest for every fault at once, and then that with one fault mended otherwise. A rule
// that is needed again and again is priced as a habit.
Proposals ProposeForAll(Budget& budget, const Formula& formula);

}  // namespace lastmile
