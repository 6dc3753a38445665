// Turns scores into probabilities.
#pragma once

#include <vector>

#include "engine/repair/search/found.h"

namespace lastmile {

// The candidates must be in order. Their confidences leave room for "none of these", and
// where that is all but certain the candidates are dropped.
void AssignConfidence(const Workspace& workspace, const Analysis& typed, std::vector<Found>* found);

// The hand-set belief that the right repair is among those found, were this one the leader.
double Trust(const Workspace& workspace, const Analysis& typed, const Found& leader);
bool IsGuess(const Analysis& typed, const Found& found);
double MostConfidence(double trust, bool guess);

}  // namespace lastmile
