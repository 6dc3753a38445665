// What proposes changes from a pack's rules, and from the mistakes that every language shares.
#pragma once

#include <vector>

#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/patterns/token_matcher.h"

namespace lastmile {

// Readings undo, at one price, a mistake made throughout a formula, such as curly quotes. They are
// tried in turn, each on all that the earlier ones made: the pack's, then the engine's.
size_t CountReadings(const Language& language);
Proposals ProposeReading(Budget& budget, const Formula& formula, size_t index);

// The formula with the request's function names, and with each other convention of separators read
// as the request's. Strings are never changed.
Proposals ProposeTranslations(const Formula& formula);

// For a formula whose separators are partly one locale's and partly another's: the ways to make all
// of them the request's.
std::vector<Edits> UnmixSeparators(const Formula& formula, RuleId rule);
Edit WriteSeparator(const Language& language, RuleId rule, const std::string& text, Span span,
                    std::string meant);

// Puts a lost mark or space back into a word near the fault.
Proposals ProposePartedWords(Budget& budget, const Formula& formula);

// Mends a reference or a name near the fault in which Shift was missed, or held too long.
Proposals ProposeShiftedKeys(Budget& budget, const Formula& formula);

// Splits a word that starts with a function's name, where the bracket between them was lost.
Proposals ProposeLostOpeners(const Setting& setting, const Source& source, const Token& token);

// Exchanges an argument of the wrong type with another of the same call.
Proposals ProposeSwaps(Budget& budget, const Formula& formula);

// Parts two arguments that a chain's mark has joined, where the binder refuses their call.
Proposals ProposeUnchainedArguments(Budget& budget, const Formula& formula);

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

// For a formula with more slips than a search can follow: ways to mend only the first.
Proposals ProposeFirstSteps(Budget& budget, const Formula& formula);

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
