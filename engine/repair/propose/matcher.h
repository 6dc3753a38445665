// Applies a pack's substitutions to a formula.
#pragma once

#include <vector>

#include "engine/fixers/proposal.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// A regular expression sees this many bytes from where it starts, which keeps the search linear.
inline constexpr uint32_t kRuleWindow = 400;

// The first match that starts at `start`, or with `every_end` the first few. Groups that stay in
// order are left untouched.
Proposals Substitute(const Notation& notation, const Source& source,
                     const Substitution& substitution, RuleId rule, uint32_t start,
                     bool every_end = false);

// Whether a rewrite's conditions on the parser's state hold.
bool AppliesIn(const Notation& notation, const Rewrite& rewrite, const Frame& frame);

}  // namespace lastmile
