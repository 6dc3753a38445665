// Turns scores into probabilities.
#pragma once

#include <vector>

#include "engine/search/search.h"

namespace lastmile {

// The candidates must be in order. Their confidences leave room for "none of these".
void AssignConfidence(const Workspace& workspace, const Analysis& typed, std::vector<Found>* found);

}  // namespace lastmile
