// What a repair may do and still be safe, whatever its rivals.
#pragma once

#include "engine/repair/search/found.h"
#include "engine/syntax/tree.h"

namespace lastmile {

// A safe repair changes marks, or the spelling of a name that exists, and nothing else. This gives
// a word for what else the repair does, or "". It reads the edits and the two texts, and so holds
// for rules that nobody has thought about.
const char* RiskOf(const Workspace& workspace, const Analysis& typed, const Found& repair,
                   const Tree& tree);

}  // namespace lastmile
