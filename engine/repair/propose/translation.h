// Translates a formula that was written in another locale.
#pragma once

#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// Proposes the formula with the request's function names, and with each other
// convention of separators read as the request's. Strings are never changed.
Proposals ProposeTranslations(const Formula& formula);

}  // namespace lastmile
