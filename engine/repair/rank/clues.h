// Gathers the evidence about candidates that the cost model weighs.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/repair/search/found.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// The candidates must be in order. Those far behind the leader are spared a tree, and are taken to
// be built as the leader is.
void GatherClues(const Budget& budget, const Formula& typed, std::vector<Found>* found);

}  // namespace lastmile
