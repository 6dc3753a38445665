// What one edit may do to the text, names and operands around it.
#pragma once

#include "engine/semantics/formula.h"

namespace lastmile {

// A word for what the edit does beyond mending a mark or a spelling, or "". `after` is its place in
// the mended formula.
const char* RiskOfEdit(const Formula& typed, const Formula& mended, const Edit& edit, Span after);

}  // namespace lastmile
