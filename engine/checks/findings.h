// Runs a pack's checks on a valid formula.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/request.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// In the order of their spans. Each fix has been parsed afresh, is valid, and makes no new
// finding.
std::vector<Finding> FindingsOf(const Budget& budget, const Formula& formula);

// Whether a finding lies at one of the places, and has no safe fix of its own.
bool HasFindingAt(const Budget& budget, const Formula& formula, const std::vector<Span>& places);

// How many there are of each severity, without the work of explaining and fixing them.
struct FindingCount {
  int errors = 0;
  int warnings = 0;
};
FindingCount CountFindings(const Budget& budget, const Formula& formula);

}  // namespace lastmile
