// What may make a repair unsafe: what it does, and the readings one keystroke away, which a search
// by tokens cannot see.
#pragma once

#include "engine/budget.h"
#include "engine/fixers/proposal.h"
#include "engine/repair/search/found.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// A safe repair changes marks, or the spelling of a name that exists, and nothing else. This gives
// a word for what else the repair does, or "". It reads the edits and the two texts, and so holds
// for rules that nobody has thought about.
const char* RiskOf(const Budget& budget, const Formula& typed, const Found& repair);

// Whether the text has more openers than closers, or fewer.
bool HasLoneBracket(absl::string_view text);

// The slips that may have been made near the fault or near a repair's edits: two characters in the
// wrong order, a lost mark, a mark for another, a digit for the mark on its key, or stopping too
// soon. Those that would leave the brackets unbalanced are left out.
Proposals KeystrokesNear(const Formula& typed, const Edits& repair);

}  // namespace lastmile
