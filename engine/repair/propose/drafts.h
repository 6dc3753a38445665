// The versions of a formula that the search starts from.
#pragma once

#include <vector>

#include "engine/semantics/workspace.h"

namespace lastmile {

struct Draft {
  Analysis analysis;
  Edits edits = {};         // From the formula as typed.
  float reading_cost = 0;   // Outside the cost cap.
  float edit_cost = 0;      // Within it.
  bool superseded = false;  // By a reading that is certain.
  bool guess = false;
  std::vector<const Rewrite*> rewrites = {};  // Those that it has paid for.

  float cost() const { return reading_cost + edit_cost; }
};

// The formula as typed, then what the pack's readings, strategies and tree patterns make of it.
std::vector<Draft> MakeDrafts(Workspace& workspace, const Analysis& typed);

// A lattice's edge cannot be edited inside, so a pattern whose holes hold a second mistake is
// applied to the text instead. Gives only the new drafts.
std::vector<Draft> ApplyOuterPatterns(Workspace& workspace, const std::vector<Draft>& drafts);

// For texts that parse but have faults of type: what casts, swaps and tree patterns make valid.
std::vector<Draft> MendTypes(Workspace& workspace, std::vector<Draft> well_formed);

}  // namespace lastmile
