// The family of Excel and Sheets: cells on sheets, tables, and calls that declare names, as LET
// does.
#pragma once

#include "engine/semantics/binder/binder.h"

namespace lastmile {

// `sheet` is the one on which the formula stands, or empty.
void BindGrid(const Parsed& formula, const ContextIndex& context, absl::string_view sheet,
              Binding* binding);

}  // namespace lastmile
