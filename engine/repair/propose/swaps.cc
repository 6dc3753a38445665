#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"

namespace lastmile {
namespace {

constexpr size_t kMostArgumentsSwapped = 8;

// The token after it, or zero if the first fault is of another sort.
size_t EndOfMistypedArgument(const Formula& formula) {
  if (formula.has_meaning_fault()) {
    const MeaningFault& first = formula.binding().faults[0];
    const Node& node = formula.tree()[first.node];
    if (first.kind == MeaningFault::kWrongType && formula.tree()[node.parent].kind == Node::kCall)
      return node.tokens.last;
  }
  return formula.fault == Fault::kArgumentType ? formula.fault_token : 0;
}

}  // namespace

Proposals ProposeSwaps(Budget& budget, const Formula& formula) {
  const std::optional<RuleId> rule = formula.setting().BuiltIn(kSwapArguments);
  const size_t at = rule ? EndOfMistypedArgument(formula) : 0;
  if (at == 0) return {};
  const BracketIndex& brackets = formula.brackets();
  const std::vector<TokenRange> arguments = brackets.Arguments(brackets[at].opener);
  if (absl::c_any_of(arguments, [](TokenRange argument) { return argument.empty(); })) return {};
  const size_t wrong = brackets[at].argument;
  if (wrong >= arguments.size() || arguments.size() > kMostArgumentsSwapped) return {};

  const std::string& text = formula.source.text;
  Proposals proposals;
  for (size_t other = 0; other < arguments.size(); ++other) {
    if (other == wrong) continue;
    const Span left = arguments[std::min(wrong, other)].In(formula.tokens);
    const Span right = arguments[std::max(wrong, other)].In(formula.tokens);
    // One edit, as half of it would lose an argument.
    Edits edits = {formula.language().MakeEdit(
        *rule, {left.start, right.end},
        absl::StrCat(right.In(text), Span{left.end, right.start}.In(text), left.In(text)))};
    if (ParsesPast(budget, formula, edits, formula.tokens[arguments.back().last].span.start)) {
      proposals.push_back({std::move(edits), formula.language().rules[*rule].cost});
      // Among more than two, an argument may as well be missing or wrong as out of place.
      proposals.back().guess = arguments.size() > 2;
    }
  }
  return proposals;
}

}  // namespace lastmile
