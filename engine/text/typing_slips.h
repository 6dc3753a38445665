// Tells a mistyped name from a name that is gone.
#pragma once

#include "absl/strings/string_view.h"

namespace lastmile {

// An author's names come in families, such as Sales PY and Sales CY, so one that is missing is
// often a letter from another. This holds only if they differ in their spaces, or by one letter of
// a word that is swapped, doubled, lost, added or mistyped. Numbers, signs and abbreviations are no
// words. Nor does it hold of EndDate and SendDate, or of Order and Orders.
bool IsTypingSlip(absl::string_view typed, absl::string_view meant);

}  // namespace lastmile
