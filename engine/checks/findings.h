// Runs a pack's checks on a valid formula.
#pragma once

#include <vector>

#include "engine/request.h"
#include "engine/semantics/workspace.h"
#include "engine/syntax/tree.h"

namespace lastmile {

// In the order of their spans. Each fix has been parsed afresh, is valid, and makes no new
// finding.
std::vector<Finding> FindDoubts(Workspace& workspace, const Analysis& analysis, const Tree& tree);

// Whether a finding lies at one of the places, and has no safe fix of its own.
bool HasDoubtAt(const Workspace& workspace, const Analysis& analysis, const Tree& tree,
                const std::vector<Span>& places);

// How many there are of each severity, without the work of explaining and fixing them.
struct DoubtCount {
  int errors = 0;
  int warnings = 0;
};
DoubtCount CountDoubts(const Workspace& workspace, const Analysis& analysis, const Tree& tree);

}  // namespace lastmile
