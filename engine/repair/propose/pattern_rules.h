// Applies the rules that are patterns with holes to a formula's first fault.
#pragma once

#include <vector>

#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/patterns/token_matcher.h"

namespace lastmile {

// Whether the edits get the parse past `offset`, which is in the text before them.
bool ParsesPast(Budget& budget, const Formula& formula, const Edits& edits, size_t offset);

// The token patterns that might match somewhere, and the substitutions whose `when` holds.
std::vector<const Rewrite*> LiveRewrites(const Setting& setting, const TokenMatcher& matcher);

// A quick look at how the rule starts.
bool MayMatchRule(const TokenMatcher& matcher, const Rewrite& rewrite, uint32_t first);

// The tree patterns that match around the fault.
Proposals ProposeTreeFixes(Budget& budget, const Formula& formula);

// The token patterns that match around the fault, and leave a fault inside what they rewrite.
Proposals ProposeOuterPatterns(Budget& budget, const Formula& formula);

}  // namespace lastmile
