// Turns what a search believes into candidates that are known to be valid.
#pragma once

#include <vector>

#include "engine/repair/propose/drafts.h"
#include "engine/repair/search/found.h"
#include "engine/repair/search/path.h"

namespace lastmile {

// A draft, and a way through its lattice.
struct Lead {
  const Draft* draft;
  const Lattice* lattice;  // Null if the draft is valid as it stands.
  Path path;
  float score;
};

// From the formula as typed.
Edits EditsOf(const Workspace& workspace, const Lead& lead);
bool IsGuess(const Lead& lead);

// Up to `count` distinct candidates, best first, from the leads within `margin` of the best.
// None has a change that it would be valid without.
std::vector<Found> VerifyBest(Workspace& workspace, const Analysis& typed, std::vector<Lead> leads,
                              size_t count, float margin);

}  // namespace lastmile
