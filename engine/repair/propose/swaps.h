// Exchanges an argument of the wrong type with another of the same call.
#pragma once

#include "engine/budget.h"
#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"

namespace lastmile {

Proposals ProposeSwaps(Budget& budget, const Formula& formula);

}  // namespace lastmile
