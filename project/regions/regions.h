// The checks of formulas that disagree with the cells around them.
#pragma once

#include <vector>

#include "project/regions/layout.h"

namespace lastmile {

// Cells that differ from the one formula that is filled beside them.
std::vector<Problem> FindBrokenPatterns(Layout& layout);
// Fills in which a reference moves off what it is meant to read.
std::vector<Problem> FindLostAnchors(Layout& layout);
// Totals that leave numbers out, and those that count them twice.
std::vector<Problem> FindWrongTotals(Layout& layout);

}  // namespace lastmile
