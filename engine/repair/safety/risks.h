// What a repair may do and still be safe, whatever its rivals.
#pragma once

#include "engine/budget.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// A safe repair changes marks, or the spelling of a name that exists, and nothing else. This gives
// a word for what else the repair does, or "". It reads the edits and the two texts, and so holds
// for rules that nobody has thought about.
const char* RiskOf(const Budget& budget, const Formula& typed, const Found& repair);

}  // namespace lastmile
