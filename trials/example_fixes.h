// What must hold of the fix of every example, be it a rule's or a check's.
#pragma once

#include <string>
#include <vector>

#include "engine/pack/language.h"

namespace lastmile {

// The fix parses, makes no new finding, and settles: fixing it again and again soon ends. It also
// leaves text and comments alone, even if they hold the very mistake that it mends.
// Gives a line for each example that falls short.
std::vector<std::string> FailingFixes(const Language& language);

}  // namespace lastmile
