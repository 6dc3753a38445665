// The readings of a formula that are one keystroke away, and that a search by tokens cannot see.
#pragma once

#include <vector>

#include "engine/parser/workspace.h"

namespace lastmile {

struct Keystroke {
  Edit undoing;
  float cost;
};

// The slips that may have been made near the fault or near a repair's edits: two characters in the
// wrong order, a lost separator, a mark for another, or a digit for the bracket on its
// key. Those that would leave the brackets unbalanced are left out.
std::vector<Keystroke> KeystrokesNear(const Language& language, const Analysis& typed,
                                      const Edits& repair);

}  // namespace lastmile
