// The engine's constants that are set by hand and move a score or a confidence. A pack's own are in
// its `limits`, and what it has learned is in its `costs.tsv`. A cost of 1 is one ordinary slip.
#pragma once

#include <cstddef>

namespace lastmile {

// ---- The search
// States this far behind the most promising one at a gap are dropped.
inline constexpr float kBeamMargin = 3.5F;
// An inserted token that the next one cannot follow needs at least this much more.
inline constexpr float kLeastFurtherCost = 0.5F;
// An omitted argument, an empty record or an empty call to an unknown name satisfies a parser,
// but is seldom what was left out.
inline constexpr float kEmptinessCost = 1;
// A misspelt function is no fault once its call is taken apart, but that is seldom the repair.
inline constexpr float kUncallingCost = 1.5F;

// One rewrite often mends several bad tokens, so they are counted low and few.
inline constexpr float kLeastBadTokenCost = 0.3F;

// How many of the formula's own tokens weigh as much as the corpus does.
inline constexpr float kCorpusWeight = 4;

// Twice may be chance, but three times is a habit.
inline constexpr float kSecondSlipShare = 0.4F;
inline constexpr float kHabitualSlipCost = 0.02F;
// A candidate this far behind the leader is not worth showing.
inline constexpr float kScoreMargin = 4.5F;
// The first bound is what the formula owes, within these limits, plus the slack. Strings
// that lack a quote hide brackets, and then it seems to owe far more than it does.
inline constexpr float kLeastFirstGuess = 0.7F;
inline constexpr float kMostFirstGuess = 2;
inline constexpr float kBoundStep = 1.2F;
// A leader that costs more than this may hide a better repair of two mistakes together.
inline constexpr float kDearCost = 1.5F;
// Where a search finds nothing, slips are mended one at a time until they have cost this much.
inline constexpr float kMostCostOfFirstSteps = 2.5F;
// The most that slips may cost beside a fault of meaning.
inline constexpr float kWellFormedCost = 2.2F;

// A history this far behind the best one never reaches the list of answers.
inline constexpr float kHopeless = 6;

// ---- Confidence, before a pack has learned its own
// Even a lone, cheap repair is sometimes not what was meant.
inline constexpr double kMostConfidence = 0.99;
inline constexpr double kLeftForOthers = 0.002;
// How fast trust falls as the leader's cost nears the pack's `doubtful_cost`.
inline constexpr double kTrustSlope = 2;
// Real formulas stay under this many nats a token. Mended garbage does not.
inline constexpr double kUsualNatsPerToken = 2.6;
inline constexpr double kCostPerExcessNat = 1.5;
// Edits beyond one in this many tokens leave little of the author's formula to go by.
inline constexpr double kUsualCostPerToken = 0.2;
inline constexpr double kCostPerExcessDensity = 8;
// Words side by side, with no bracket anywhere, are likelier prose than a formula.
inline constexpr double kCostPerProseWord = 2.5;
// Scores are surer of themselves than real formulas bear out.
inline constexpr double kTempering = 0.7;
// A short formula gets the benefit of this many more tokens.
inline constexpr double kTokensOfGrace = 2;
// A repair that leaves a token stranger than this beside an edit has only silenced the parser.
inline constexpr double kUsualNatsAtEdit = 6;
inline constexpr double kCostPerNatAtEdit = 0.5;
// A search that was cut short may have missed the right repair.
inline constexpr double kTruncatedShare = 0.7;
// Clients from before `safe` apply a repair unasked at 0.9, so a guess stays under that.
inline constexpr double kMostForGuess = 0.85;
// Below this, the repairs only silence the parser, and none is better.
inline constexpr double kLeastTrust = 0.004;
// One slip is still worth showing, however rare the formula that it leaves.
inline constexpr double kPlainCost = 2;

// ---- Safety. Each pack has its own `safe_lead`.
// A repair that is trusted less has left a formula unlike those that people write.
inline constexpr double kLeastSafeTrust = 0.6;
// Of a safe repair's lead, the rest must be the search's own.
inline constexpr float kMostLeadFromRanker = 0.5F;
// For a rival that needs more slips than the repair.
inline constexpr float kRivalsFurtherSlipCost = 0.6F;
// What a rival costs that undoes one keystroke. A digit is far more often meant than not.
inline constexpr float kKeystrokeCost = 1.3F;
inline constexpr float kMissedShiftCost = 2.5F;
// The last arguments are lost with the closer.
inline constexpr float kLostEndCost = 1.7F;
// How much likelier a known habit is than a slip of the fingers.
inline constexpr float kHabitCredit = 1.5F;
// For a name that nothing else knows.
inline constexpr float kLoneNameCost = 1.5F;

// ---- Repairs for the binder's faults
// A name whose type is wrong as well may be mended by a further step.
inline constexpr float kMisfitCost = 1.2F;
inline constexpr float kOuterScopeCost = 0.1F;
inline constexpr float kUnknownTypeCost = 0.1F;
inline constexpr float kLeastFixCost = 0.1F;
// An enumeration before a member: the one that the place wants, one whose name holds the typed
// one's, another, one of the rarer controls', and one that takes the place of a valid one.
inline constexpr float kWantedEnumerationCost = 0.1F;
inline constexpr float kKindredEnumerationCost = 0.3F;
inline constexpr float kOtherEnumerationCost = 0.5F;
inline constexpr float kRareEnumerationCost = 1;
inline constexpr float kUnrelatedEnumerationCost = 2.3F;
// Leaving out an option that does not exist, and a member that is not a usual one.
inline constexpr float kDroppedOptionCost = 1.3F;
inline constexpr float kUnusualDropCost = 1.2F;
// The value column under its old name, and a dotted path in one pair of quotes, are known habits.
inline constexpr float kRetiredColumnCredit = 0.5F;
inline constexpr float kQuotedPathCredit = 0.1F;
// Making text of a name that has no quotes at all, and where text is not what is wanted.
inline constexpr float kBareTextCost = 1.2F;
inline constexpr float kUnwantedTextCost = 0.5F;
// Taking an unknown name for a word such as ThisItem, or for the only field of a row.
inline constexpr float kUnlikeScopeWordCost = 0.5F;
inline constexpr float kSoleFieldCost = 0.5F;
// Putting a record between a member and its owner, or one control's value for another's.
inline constexpr float kLostOwnerCost = 0.5F;
inline constexpr float kOtherControlsValueCost = 0.5F;
// A value that fits only once it is converted, and a record with other fields.

inline constexpr float kConvertedCost = 0.5F;
inline constexpr float kOtherFieldsCost = 0.8F;

// For a member that is not the usual one of its record, and one that every control has.
inline constexpr float kUnusualMemberCost = 0.7F;
inline constexpr float kCommonPropertyCost = 1.6F;
inline constexpr float kNextUsualCost = 0.03F;
inline constexpr float kSecondMemberCost = 0.3F;
// A misspelt name is likelier a local one that is never used than one that is.
inline constexpr float kIdleLocalCredit = 0.3F;
inline constexpr float kUsedLocalCost = 0.6F;
// Of a column's two readings, the whole and this row's cell, the one that its place does not
// suggest.
inline constexpr float kOtherExtentCost = 0.4F;
// Taking a conversion off: a single value's, that of a long expression, and a record's or table's.
inline constexpr float kUncastCost = 0.25F;
inline constexpr float kLongUncastCost = 1;
inline constexpr float kUnwrapCredit = 0.25F;
inline constexpr float kUnquotedNumberCost = 0.25F;

// ---- Spelling, in typing slips
// Only letter case, spaces or underscores differ.
inline constexpr float kRespeltDistance = 0.5F;
inline constexpr float kOtherPrefixDistance = 1.2F;
inline constexpr float kLongerNameDistance = 1.4F;
inline constexpr float kShorterNameDistance = 1.6F;
// Of a name that has some of the same words, and up to 1 more for those that it lacks.
inline constexpr float kSharedWordsDistance = 1.6F;

// ---- The prior, in nats
inline constexpr float kUnseenTerminalNats = 7;
// Else the beam would drop the right spelling of a rare function as soon as it was proposed.
inline constexpr float kMostWordNats = 12;
// What an operator inside text counts beside a bracket there.
inline constexpr float kHiddenOperatorShare = 0.6F;
// Where only names and types are wrong, the context knows more than the prior and the ranker.
inline constexpr float kShareBesideContext = 0.15F;
// About what it charges for the words with which a rule restates another language's.
inline constexpr float kNatsPerRestatedFunction = 6;
inline constexpr float kNatsPerRestatedHole = 4;
// And for each token of a copied operand, past the first few.
inline constexpr float kNatsPerCopiedToken = 3.5F;
inline constexpr float kTokensCredited = 2;

// ---- The confidence of the fixes of built-in checks
inline constexpr double kStoredConfidence = 0.99;
inline constexpr double kColumnConfidence = 0.9;
inline constexpr double kTableTextConfidence = 0.7;
inline constexpr double kTableCellsConfidence = 0.25;
// An app may still be on the older rules, or have a variable of the name, so this stays under 0.9.
inline constexpr double kRetiredFormConfidence = 0.85;
inline constexpr double kRetiredFormSharpness = 3;

// The fixes for a fault that only a formula's project shows. These are judgements, and were not
// fitted. That no fix is right is as likely as one of this cost.
inline constexpr double kCostOfNoProjectFix = 2;
inline constexpr double kProjectFixSharpness = 3;
inline constexpr double kMostProjectFixConfidence = 0.95;
// So that --unsafe-fixes passes over a guess, such as Label2 for a Label3 that was deleted.
inline constexpr double kMostOddsOfProjectGuess = 0.8;
inline constexpr double kFullNameConfidence = 0.8;
inline constexpr double kLocalNameConfidence = 0.8;
inline constexpr double kReorderedConfidence = 0.7;
// Where there are macros, one of them is the likelier.
inline constexpr double kSlipBesideMacrosConfidence = 0.4;

// ---- The paper's preset
// A nat of the ranker's counts this little, and all of them less than any difference in cost.
inline constexpr float kTieBreakPerNat = 1e-4F;
inline constexpr float kMostTieBreak = 0.04F;
inline constexpr float kNatsPerDroppedMark = 3;

// ---- Built-in rules
// For each slip after the first.
inline constexpr float kFurtherSlipCost = 1;

// How unlikely it is, in nats, that a name starts with a function's by chance.
inline constexpr float kNatsPerLetterOfFunction = 1.2F;
inline constexpr float kMostNatsOfFunction = 9;
// It is likelier where the word goes on, as in Selected.
inline constexpr float kWordGoesOnShare = 0.5F;
// What it adds if a 9 stands for the bracket.
inline constexpr float kUnshiftedOpenerCost = 0.2F;

// What a word adds that a slip inside a token would have hidden. One that the formula, the context
// or the language has adds nothing.
inline constexpr float kKindredWordCost = 0.15F;
inline constexpr float kLoneReferenceCost = 0.3F;
inline constexpr float kLoneNumberCost = 0.4F;
inline constexpr float kUnknownWordCost = 0.7F;
// For parting a word where neither its letter case nor its digits suggest it.
inline constexpr float kSeamlessCutCost = 0.4F;
inline constexpr float kMostDoubtOfCut = 1.5F;
inline constexpr float kNeverCut = 100;
// For changing a word that reads well as it is, and for a second key with the same slip.
inline constexpr float kSoundWordCost = 0.5F;
inline constexpr float kHeldShiftCost = 0.3F;

// Names and separators from one locale are one mistake, and likelier than either alone.
inline constexpr float kWholeLocaleShare = 0.6F;
// Names from one locale and separators from a third are two.
inline constexpr float kMixedLocaleShare = 2;

// ---- Clues

// What a finding costs the repair that would make it, until a pack has learned better.
inline constexpr float kErrorFindingCost = 0.6F;
inline constexpr float kWarningFindingCost = 0.4F;
// Only candidates this close to the leader are worth the checks.
inline constexpr float kCluesMargin = 1.5F;
inline constexpr size_t kMostEditsCounted = 4;
inline constexpr float kMostMarksCounted = 2;
// A function that takes more takes a list.
inline constexpr size_t kMostFixedArguments = 20;
// How much of the nearby formulas is read, and what each of their tokens counts beside the
// formula's own.
inline constexpr size_t kNearbyBytes = 8192;
inline constexpr float kNearbyWeight = 1;
// Calibration raises a confidence no further than this above the hand-set trust.
inline constexpr double kMostTrustGained = 0.1;

// Against a candidate that gives an error, where another gives a value. It is a judgement: formulas
// that people keep give an error in far fewer cells than this, but the one being typed is special.
inline constexpr double kOddsOfError = 0.05;

}  // namespace lastmile
