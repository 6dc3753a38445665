// The parts of a candidate's score that need the whole candidate.
#pragma once

#include "engine/repair/search/path.h"

namespace lastmile {

// The prior's cost of a valid formula, in nats. With `adapt`, what the formula has
// already done in a context becomes likelier there, so its own patterns count.
float Surprise(const Workspace& workspace, const Analysis& analysis, bool adapt = true);

// Counts the context's nearby formulas, which then adapt the prior as the formula's own tokens do.
void ReadNearbyFormulas(Workspace& workspace);

// How much less than their sum a path's edits should count: one slip made again and
// again, a bracket in the wrong place, and a pair of brackets are each one mistake.
float HabitDiscount(const Language& language, const Path& path);

// Costs are sums of a pack's short decimals, and are shown as such.
double RoundCost(float cost);

}  // namespace lastmile
