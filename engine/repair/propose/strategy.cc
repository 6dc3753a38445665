#include "engine/repair/propose/strategy.h"

#include "engine/fixers/fixer.h"
#include "engine/repair/propose/name_strategies.h"
#include "engine/repair/propose/numbered_cells.h"
#include "engine/repair/propose/translation.h"
#include "engine/repair/propose/type_strategies.h"

namespace lastmile {

float RepeatedCost(float cost, size_t earlier) {
  // Twice may be chance, but three times is a habit.
  constexpr float kSecondShare = 0.4F;
  constexpr float kFurtherCost = 0.02F;
  return earlier == 0 ? cost : earlier == 1 ? kSecondShare * cost : kFurtherCost;
}

bool ParsesPast(Workspace& workspace, const Analysis& analysis, const Edits& edits, size_t offset) {
  if (!workspace.Spend(analysis.tokens.size())) return false;
  const Analysis after = workspace.Analyze(ApplyEdits(analysis.source.text, edits));
  const size_t moved = offset + after.source.text.size() - analysis.source.text.size();
  return after.valid() || after.tokens[after.fault_index()].span.start > moved;
}

const Strategy* FindStrategy(absl::string_view name) {
  static const Translate kTranslate;
  static const FixLetterCase kLetterCase;
  static const CorrectName kRespell(Correction::kSpelling);
  static const CorrectName kSynonym(Correction::kSynonym);
  static const CorrectName kBrackets(Correction::kBrackets);
  static const CorrectName kSplitText(Correction::kSplit);
  static const OpenCall kOpenCall;
  static const NarrowWords kNarrowWords;
  static const LetterCells kLetterCells;
  static const CastOperand kConvert;
  static const SwapArguments kSwapArguments;
  static const MendBinding kAdd("Take the member that has the type needed here");
  static const MendBinding kDrop("Remove the part that does not belong here");
  static const MendBinding kQualify("Say whose member the name is");
  static const MendBinding kWrap("Make the record or table that is needed here");
  static const MendBinding kRequote("Text takes double quotes, and names and numbers do not");
  static const std::pair<absl::string_view, const Strategy*> kRegistry[] = {
      {kTranslateRule, &kTranslate}, {"letter-case", &kLetterCase},
      {"spelling", &kRespell},       {"synonym", &kSynonym},
      {"call-brackets", &kBrackets}, {"split-text", &kSplitText},
      {"cast", &kConvert},           {"swap-arguments", &kSwapArguments},
      {kAddMember, &kAdd},           {kDropMember, &kDrop},
      {kQualifyName, &kQualify},     {kWrapValue, &kWrap},
      {kNameOrText, &kRequote},      {"open-call", &kOpenCall},
      {"full-width", &kNarrowWords}, {"r1c1-cell", &kLetterCells},
  };
  for (const auto& [registered, strategy] : kRegistry) {
    if (registered == name) return strategy;
  }
  return nullptr;
}

}  // namespace lastmile
