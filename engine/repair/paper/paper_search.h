// Algorithms 1 and 2 of "Neurosymbolic Repair for Low-Code Formula Languages"
// (Bavishi et al., 2022).
#pragma once

#include <vector>

#include "engine/repair/search/path.h"

namespace lastmile {

// Parses until it fails, backtracks over some reliable tokens, and enumerates edits to
// the unreliable ones in between. Each edit costs 1, and a rewrite what the pack says.
//
// `suspects` are the starts of tokens that count as errors even where they parse.
// Returns paths by rising cost: all of the cheapest, and the next level if those are
// fewer than `count`.
std::vector<Path> PaperSearch(Workspace& workspace, Lattice& lattice, float cost_cap, size_t count,
                              const std::vector<uint32_t>& suspects = {});

}  // namespace lastmile
