// Turns scores into probabilities.
#pragma once

#include <vector>

#include "engine/search/found.h"

namespace lastmile {

// The candidates must be in order. Their confidences leave room for "none of these", and
// where that is all but certain the candidates are dropped.
void AssignConfidence(const Workspace& workspace, const Analysis& typed, std::vector<Found>* found);

}  // namespace lastmile
