// Algorithms 1 and 2 of "Neurosymbolic Repair for Low-Code Formula Languages"
// (Bavishi et al., 2022).
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/repair/prior/prior.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// Parses until it fails, backtracks over some reliable tokens, and enumerates edits to
// the unreliable ones in between. Each edit costs 1, and a rewrite what the pack says.
//
// `suspects` are offsets of typed tokens that count as faults even where they parse. Gives distinct
// candidates by rising cost: all of the cheapest, and the next level if those are fewer than
// `count`.
std::vector<Found> SearchAsPaper(Budget& budget, const LocalPrior& prior, const Formula& typed,
                                 size_t count, const std::vector<uint32_t>& suspects);

}  // namespace lastmile
