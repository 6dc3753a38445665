// Applies the rules that are patterns with holes to a formula's first fault.
#pragma once

#include <vector>

#include "engine/repair/propose/strategy.h"
#include "engine/syntax/patterns/token_matcher.h"

namespace lastmile {

// The token patterns that are switched on and might match somewhere.
std::vector<const Rewrite*> LivePatterns(const Workspace& workspace, const TokenMatcher& matcher);

// A quick look at how the rule starts.
bool MayMatchRule(const TokenMatcher& matcher, const Rewrite& rewrite, uint32_t first);

// The tree patterns that match around the fault.
std::vector<Proposal> ProposeTreeFixes(Workspace& workspace, const Analysis& analysis);

// The token patterns that match around the fault, and leave a fault inside what they rewrite.
std::vector<Proposal> ProposeOuterPatterns(Workspace& workspace, const Analysis& analysis);

}  // namespace lastmile
