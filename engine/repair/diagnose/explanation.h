// Tells an author what the binder found.
#pragma once

#include "engine/request.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// It names the thing, what was found and what was wanted, and the repair if one is plain.
Diagnostic Explain(const Formula& formula, const MeaningFault& fault);

}  // namespace lastmile
