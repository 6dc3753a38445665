// Gathers the evidence about candidates that the cost model weighs.
#pragma once

#include <vector>

#include "engine/repair/search/found.h"
#include "engine/semantics/workspace.h"

namespace lastmile {

// The candidates must be in order. Those far behind the leader are spared a tree, and are taken to
// be built as the leader is.
void GatherClues(const Workspace& workspace, const Analysis& typed, std::vector<Found>* found);

}  // namespace lastmile
