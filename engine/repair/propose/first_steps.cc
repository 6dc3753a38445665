#include <algorithm>

#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"
#include "engine/syntax/edit_words.h"

namespace lastmile {
namespace {

// A parser stops soon after a slip, but a lost closer may lie some arguments back.
constexpr uint32_t kTokensSteppedBack = 10;
// A shorter way may only have moved the fault.
constexpr uint32_t kLeastTokensGained = 4;
constexpr size_t kMostFirstSteps = 2;

}  // namespace

// After Burke and Fisher: of the single edits near a fault, those that let the parser go furthest.
Proposals ProposeFirstSteps(Budget& budget, const Formula& formula) {
  const Language& language = formula.language();
  const Setting& setting = formula.setting();
  const Fault fault = formula.lenient ? formula.lenient->fault : formula.fault;
  // A mark could only hide a wrong name.
  if (formula.well_formed() || fault == Fault::kName || fault == Fault::kNotCallable) return {};
  const auto stop_of = [](const Formula& each) {
    return each.lenient ? each.lenient->fault_token : each.fault_token;
  };
  const uint32_t stop = stop_of(formula);
  Proposals best;
  size_t furthest = stop + kLeastTokensGained;
  const auto offer = [&](RuleId rule, Span span, std::string text, float cost) {
    if (!setting.IsEnabled(rule) || !budget.Spend(formula.tokens.size())) return;
    Wording message = text.empty() ? SayRemoveMark(span.In(formula.source.text)) : SayAddMark(text);
    Edits edits = {language.MakeEdit(rule, span, std::move(text), std::move(message))};
    const Formula after = formula.Edited(edits);
    // The search has seen any step that is the last.
    if (after.well_formed()) return;
    const size_t reached = stop_of(after) + formula.tokens.size() - after.tokens.size();
    if (reached < furthest) return;
    if (reached > furthest) best.clear();
    furthest = reached;
    // Of equal steps, nothing has told which is right.
    if (best.size() < kMostFirstSteps) best.push_back({std::move(edits), cost, true});
  };
  for (uint32_t back = 0; back <= std::min(stop, kTokensSteppedBack); ++back) {
    const uint32_t at = stop - back;
    const Token& token = formula.tokens[at];
    const TerminalInfo& own = language.terminals[token.terminal];
    if (own.remove_cost > 0 && !own.drops && own.literal)
      offer(kDeleteRule, token.span, "", own.remove_cost);
    if (at == 0) continue;
    const uint32_t gap = formula.tokens[at - 1].span.end;
    for (const Terminal terminal : language.insertable) {
      const TerminalInfo& info = language.terminals[terminal];
      if (info.nesting >= 0 && terminal != language.syntax.list &&
          terminal != language.syntax.chain)
        continue;
      offer(kInsertRule, {gap, gap},
            Localize(language, setting.locale().separators, info.name, formula.source.InArray(gap)),
            info.insert_cost);
    }
  }
  return best;
}

}  // namespace lastmile
