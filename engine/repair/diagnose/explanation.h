// Tells an author what the binder found.
#pragma once

#include "engine/request.h"
#include "engine/semantics/binding.h"
#include "engine/semantics/workspace.h"

namespace lastmile {

// It names the thing, what was found and what was wanted, and the repair if one is plain.
Diagnostic Explain(const Workspace& workspace, const Analysis& analysis, const Mismatch& fault);

}  // namespace lastmile
