#include "engine/repair/propose/type_strategies.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/semantics/binding.h"
#include "engine/syntax/brackets.h"

namespace lastmile {
namespace {

constexpr size_t kMostArgumentsSwapped = 8;

// What ends before token `last`: one side of a comparison, or else a whole argument.
TokenRange SideBefore(const Language& language, const Analysis& analysis, uint32_t last) {
  const uint32_t depth = analysis.frames[last].Depth();
  uint32_t first = last;
  for (; first > 0; --first) {
    const Frame& frame = analysis.frames[first];
    if (frame.Depth() == depth && frame.operand == kNothing &&
        language.operators[frame.last_operator].precedence <= language.comparison_precedence) {
      break;
    }
  }
  return {first, last};
}

}  // namespace

std::vector<Proposal> CastOperand::Propose(Workspace& workspace, RuleId rule,
                                           const Analysis& analysis) const {
  // A binder knows better what to convert.
  if (!analysis.has_type_fault() || workspace.language().type_rules != nullptr) return {};
  const Language& language = workspace.language();
  const size_t at = analysis.fault_index();
  std::vector<TokenRange> sides = {SideBefore(language, analysis, at)};
  if (analysis.frames[at].left_side != kNothing && sides[0].first > 0) {
    sides.push_back(SideBefore(language, analysis, sides[0].first - 1));
  }
  std::vector<Proposal> proposals;
  for (const TokenRange& side : sides) {
    if (side.first == side.last) continue;
    const Span span = side.In(analysis.tokens);
    const Analysis alone = workspace.Analyze(std::string(span.In(analysis.source.text)));
    for (const Cast& cast : language.casts) {
      if (!alone.valid() || cast.from != alone.type) continue;
      std::string before = cast.before;
      if (cast.function != kNoFunction)
        before.insert(0, workspace.names().WrittenName(cast.function));
      Edits edits = {workspace.MakeEdit(rule, {span.start, span.start}, before),
                     workspace.MakeEdit(rule, {span.end, span.end}, cast.after)};
      if (ParsesPast(workspace, analysis, edits, analysis.tokens[at].span.start)) {
        proposals.push_back({std::move(edits), language.rules[rule].cost + cast.cost});
      }
    }
  }
  return proposals;
}

std::vector<Proposal> SwapArguments::Propose(Workspace& workspace, RuleId rule,
                                             const Analysis& analysis) const {
  size_t at = analysis.fault_index();
  if (analysis.binding != nullptr) {
    const NodeIndex node = analysis.binding->faults[0].node;
    const Tree& tree = analysis.binding->tree;
    if (analysis.binding->faults[0].kind != Mismatch::kWrongType &&
        analysis.fault != Fault::kArgumentType)
      return {};
    if (tree[tree[node].parent].kind == Node::kCall) at = tree[node].tokens.last;
  } else if (analysis.fault != Fault::kArgumentType) {
    return {};
  }
  const BracketIndex brackets(workspace.language(), analysis.tokens);
  const std::vector<TokenRange> arguments = brackets.Arguments(brackets[at].opener);
  if (absl::c_any_of(arguments, [](TokenRange argument) { return argument.empty(); })) return {};
  const size_t wrong = brackets[at].argument;
  if (wrong >= arguments.size() || arguments.size() > kMostArgumentsSwapped) return {};

  const std::string& text = analysis.source.text;
  std::vector<Proposal> proposals;
  for (size_t other = 0; other < arguments.size(); ++other) {
    if (other == wrong) continue;
    const Span left = arguments[std::min(wrong, other)].In(analysis.tokens);
    const Span right = arguments[std::max(wrong, other)].In(analysis.tokens);
    // One edit, as half of it would lose an argument.
    Edits edits = {workspace.MakeEdit(
        rule, {left.start, right.end},
        absl::StrCat(right.In(text), Span{left.end, right.start}.In(text), left.In(text)))};
    if (ParsesPast(workspace, analysis, edits, analysis.tokens[arguments.back().last].span.start)) {
      proposals.push_back({std::move(edits), workspace.language().rules[rule].cost});
      // Among more than two, an argument may as well be missing or wrong as out of place.
      proposals.back().guess = arguments.size() > 2;
    }
  }
  return proposals;
}

}  // namespace lastmile
