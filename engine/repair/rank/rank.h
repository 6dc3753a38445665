// Gathers the evidence that the cost model weighs, and turns scores into probabilities.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/repair/search/found.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// The candidates must be in order. Those far behind the leader are spared the checks, and are taken
// to have the leader's findings.
void GatherClues(const Budget& budget, const Formula& typed, std::vector<Found>* found);

// The candidates must be in order. Their confidences leave room for "none of these", and
// where that is all but certain the candidates are dropped.
void AssignConfidence(const Budget& budget, const Formula& typed, std::vector<Found>* found);

// The hand-set belief that the right repair is among those found, were this one the leader.
double Trust(const Budget& budget, const Formula& typed, const Found& leader);
bool IsGuess(const Formula& typed, const Found& found);
double MostConfidence(double trust, bool guess);

}  // namespace lastmile
