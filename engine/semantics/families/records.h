// The family of Power Fx: records, tables whose rows open scopes, controls and enumerations.
#pragma once

#include "engine/semantics/binder/binder.h"

namespace lastmile {

void BindRecords(const Parsed& formula, const ContextIndex& context, Binding* binding);

}  // namespace lastmile
