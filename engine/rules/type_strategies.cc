#include "engine/rules/type_strategies.h"

namespace lastmile {
namespace {

constexpr size_t kMostArgumentsSwapped = 8;

// The tokens [first, last).
struct TokenRange {
  size_t first;
  size_t last;

  Span In(const Analysis& analysis) const {
    return {analysis.tokens[first].span.start, analysis.tokens[last - 1].span.end};
  }
};

// What ends before token `last`: one side of a comparison, or else a whole argument.
TokenRange SideBefore(const Language& language, const Analysis& analysis, size_t last) {
  const uint32_t depth = analysis.frames[last].Depth();
  size_t first = last;
  for (; first > 0; --first) {
    const Frame& frame = analysis.frames[first];
    if (frame.Depth() == depth && frame.operand == kNothing &&
        language.operators[frame.last_operator].precedence <= language.comparison_precedence) {
      break;
    }
  }
  return {first, last};
}

// Whether the edits, all of which come before `offset`, get the parse past it.
bool ParsesPast(Workspace& workspace, const Analysis& analysis, const Edits& edits, size_t offset) {
  if (!workspace.Spend(analysis.tokens.size())) return false;
  const Analysis after = workspace.Analyze(ApplyEdits(analysis.source.text, edits));
  const size_t moved = offset + after.source.text.size() - analysis.source.text.size();
  return after.valid() || after.tokens[after.fault_index()].span.start > moved;
}

// The arguments of the innermost call around token `inside`. Empty if it is not closed.
std::vector<TokenRange> ArgumentsAround(const Language& language, const Analysis& analysis,
                                        size_t inside) {
  const uint32_t depth = analysis.frames[inside].Depth();
  size_t first = inside;
  while (first > 0 && analysis.frames[first - 1].Depth() >= depth) --first;
  std::vector<TokenRange> arguments;
  int nesting = 0;
  for (size_t i = first; i < analysis.tokens.size(); ++i) {
    const Terminal terminal = analysis.tokens[i].terminal;
    nesting += language.terminals[terminal].nesting;
    if (nesting > 0 || (nesting == 0 && terminal != language.syntax.list)) continue;
    if (i == first) break;
    arguments.push_back({first, i});
    if (nesting < 0) return arguments;
    first = i + 1;
  }
  return {};
}

}  // namespace

std::vector<Proposal> CastOperand::Propose(Workspace& workspace, RuleId rule,
                                           const Analysis& analysis) const {
  if (analysis.fault != Fault::kComparison && analysis.fault != Fault::kOperandType &&
      analysis.fault != Fault::kArgumentType) {
    return {};
  }
  const Language& language = workspace.language();
  const size_t at = analysis.fault_index();
  std::vector<TokenRange> sides = {SideBefore(language, analysis, at)};
  if (analysis.frames[at].left_side != kNothing && sides[0].first > 0) {
    sides.push_back(SideBefore(language, analysis, sides[0].first - 1));
  }
  std::vector<Proposal> proposals;
  for (const TokenRange& side : sides) {
    if (side.first == side.last) continue;
    const Span span = side.In(analysis);
    const Analysis alone = workspace.Analyze(std::string(span.In(analysis.source.text)));
    for (const Cast& cast : language.casts) {
      if (!alone.valid() || cast.from != alone.type) continue;
      std::string before = cast.before;
      if (cast.function != kNoFunction)
        before.insert(0, workspace.names().FunctionName(cast.function));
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
  if (analysis.fault != Fault::kArgumentType) return {};
  const size_t at = analysis.fault_index();
  const std::vector<TokenRange> arguments = ArgumentsAround(workspace.language(), analysis, at);
  const size_t wrong = analysis.frames[at].argument;
  if (wrong >= arguments.size() || arguments.size() > kMostArgumentsSwapped) return {};

  const std::string& text = analysis.source.text;
  std::vector<Proposal> proposals;
  for (size_t other = 0; other < arguments.size(); ++other) {
    if (other == wrong) continue;
    const Span left = arguments[std::min(wrong, other)].In(analysis);
    const Span right = arguments[std::max(wrong, other)].In(analysis);
    Edits edits = {workspace.MakeEdit(rule, left, std::string(right.In(text))),
                   workspace.MakeEdit(rule, right, std::string(left.In(text)))};
    if (ParsesPast(workspace, analysis, edits, analysis.tokens[arguments.back().last].span.start)) {
      proposals.push_back({std::move(edits), workspace.language().rules[rule].cost});
    }
  }
  return proposals;
}

}  // namespace lastmile
