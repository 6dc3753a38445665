// Proposes repairs for the binder's faults.
#pragma once

#include <vector>

#include "engine/repair/propose/strategy.h"
#include "engine/semantics/binding.h"
#include "engine/semantics/workspace.h"

namespace lastmile {

// For one fault of the analysis's binding, the likeliest first.
std::vector<Proposal> ProposeFor(const Workspace& workspace, const Analysis& analysis,
                                 const Mismatch& fault);

// The likeliest for every fault at once, and then that with one fault mended otherwise. A rule
// that is needed again and again is priced as a habit.
std::vector<Proposal> ProposeForAll(Workspace& workspace, const Analysis& analysis);

}  // namespace lastmile
