// Tells whether two formulas say the same.
#pragma once

#include <cstdint>

#include "engine/syntax/parsed.h"

namespace lastmile {

// Equal for formulas that differ only in white space, comments, brackets that change nothing, a
// last chaining operator, or letter case that means nothing. One that does not parse is like only
// itself.
uint64_t HashMeaning(const Parsed& formula);

}  // namespace lastmile
