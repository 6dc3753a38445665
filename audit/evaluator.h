// Calculates a request's formulas among the cells that came with it.
#pragma once

#include "engine/evaluator.h"

namespace lastmile::audit {

// Null for a language that is not calculated.
const Evaluator* EvaluatorOf(const Language& language);

}  // namespace lastmile::audit
