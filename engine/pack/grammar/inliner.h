// Writes rules out in place, so that the parser pushes a frame only where it must.
#pragma once

#include <vector>

#include "engine/pack/grammar/ebnf.h"

namespace lastmile {

// Keeps the first rule, the annotated ones, and enough others to break every
// cycle. Where a kept rule can match nothing, each use of it is made optional.
std::vector<EbnfRule> InlineRules(std::vector<EbnfRule> rules, ErrorList* errors);

}  // namespace lastmile
