// Splits a word that starts with a function's name, where the bracket between them was lost.
#pragma once

#include "engine/fixers/proposal.h"
#include "engine/semantics/setting.h"

namespace lastmile {

Proposals ProposeLostOpeners(const Setting& setting, const Source& source, const Token& token);

}  // namespace lastmile
