// Writes a pattern's fix in the author's locale.
#pragma once

#include "engine/syntax/patterns/holes.h"

namespace lastmile {

// The edits that turn a match into its fix. Holes that stay in order are left untouched, and so
// are comments. A hole gets brackets where an operator of the fix would otherwise split it.
// `explained` gives each edit its rule and message.
Edits ApplyFix(const PatternText& text, const Fix& fix, const PatternMatch& match,
               const Edit& explained);

// The same for a match that is a whole operand. The fix gets brackets where an operator beside it
// would otherwise take a part of it.
Edits ApplyTreeFix(const PatternText& text, const Fix& fix, const PatternMatch& match,
                   const Edit& explained);

}  // namespace lastmile
