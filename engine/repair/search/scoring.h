// What a path costs as a whole.
#pragma once

#include "engine/repair/search/path.h"

namespace lastmile {

// How much less than their sum a path's edits should count: one slip made again and
// again, a bracket in the wrong place, and a pair of brackets are each one mistake.
float HabitDiscount(const Language& language, const Path& path);

// Costs are sums of a pack's short decimals, and are shown as such.
double RoundCost(float cost);

}  // namespace lastmile
