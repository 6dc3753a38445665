// Readings: a mistake made throughout a formula, such as curly quotes or another locale, undone at
// one price.
#pragma once

#include "engine/budget.h"
#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// They are tried in turn, each on all that the earlier ones made: the pack's, then the engine's.
size_t CountReadings(const Language& language);
Proposals ProposeReading(Budget& budget, const Formula& formula, size_t index);

}  // namespace lastmile
