// The readings of a formula that are one keystroke away, and that a search by tokens cannot see.
#pragma once

#include <vector>

#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// Whether the text has more openers than closers, or fewer.
bool HasLoneBracket(absl::string_view text);

// The slips that may have been made near the fault or near a repair's edits: two characters in the
// wrong order, a lost mark, a mark for another, a digit for the mark on its key, or stopping too
// soon. Those that would leave the brackets unbalanced are left out.
Proposals KeystrokesNear(const Formula& typed, const Edits& repair);

}  // namespace lastmile
