// Mends a token that is wrong by itself, wherever it stands: the paper's T-Symbol.
#pragma once

#include "engine/fixers/proposal.h"
#include "engine/semantics/setting.h"

namespace lastmile {

// For a token that has a fault, or a call of a function that is not known. The likeliest first.
Proposals ProposeForToken(const Setting& setting, const Source& source, const Token& token);

}  // namespace lastmile
