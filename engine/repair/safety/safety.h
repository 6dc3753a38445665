// Decides whether a program may apply a repair with nobody looking.
#pragma once

#include <vector>

#include "engine/repair/search/found.h"

namespace lastmile {

// Of the first candidate. They must be in order, and there must be one.
Safety JudgeSafety(Workspace& workspace, const Analysis& typed, const std::vector<Found>& found);

bool IsSafe(const Language& language, const Safety& safety);

}  // namespace lastmile
