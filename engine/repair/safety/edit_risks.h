// What one edit may do to the text, names and operands around it.
#pragma once

#include "engine/semantics/workspace.h"

namespace lastmile {

// A word for what the edit does beyond mending a mark or a spelling, or "". `after` is its place in
// the mended formula.
const char* RiskOfEdit(const Workspace& workspace, const Analysis& typed, const Analysis& mended,
                       const Edit& edit, Span after);

}  // namespace lastmile
