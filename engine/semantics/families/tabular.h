// The family of DAX: tables of columns, measures, row context, and labels that declare names.
#pragma once

#include "engine/semantics/binder/binder.h"

namespace lastmile {

void BindTabular(const Parsed& formula, const ContextIndex& context, Binding* binding);

}  // namespace lastmile
