// The versions of a formula that the search starts from.
#pragma once

#include <vector>

#include "engine/parser/workspace.h"

namespace lastmile {

struct Draft {
  Analysis analysis;
  Edits edits = {};         // From the formula as typed.
  float reading_cost = 0;   // Outside the cost cap.
  float edit_cost = 0;      // Within it.
  bool superseded = false;  // By a reading that is certain.

  float cost() const { return reading_cost + edit_cost; }
};

// The formula as typed, then what the pack's readings and strategies make of it.
std::vector<Draft> MakeDrafts(Workspace& workspace, const Analysis& typed);

}  // namespace lastmile
