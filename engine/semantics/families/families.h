// A binder for each family of languages, which knows what its names stand for.
#pragma once

#include "engine/semantics/binder/binder.h"

namespace lastmile {

// The family of Excel and Sheets: cells on sheets, tables, and calls that declare names, as LET
// does. `sheet` is the one on which the formula stands, or empty.
void BindGrid(const Parsed& formula, const ContextIndex& context, absl::string_view sheet,
              Binding* binding);

// The family of Power Fx: records, tables whose rows open scopes, controls and enumerations.
void BindRecords(const Parsed& formula, const ContextIndex& context, Binding* binding);

// The family of DAX: tables of columns, measures, row context, and labels that declare names.
void BindTabular(const Parsed& formula, const ContextIndex& context, Binding* binding);

}  // namespace lastmile
