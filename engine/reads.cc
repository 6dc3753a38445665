#include "engine/reads.h"

#include <algorithm>

#include "engine/syntax/leaves.h"

namespace lastmile {
namespace {

// What a node's parent does with the cells in it.
CellRead::Use UseIn(const Formula& formula, NodeIndex node) {
  const Language& language = formula.language();
  const NodeIndex parent = formula.tree()[node].parent;

  // Of ranges that intersect, only the cells in both are read.
  if (Intersects(formula, parent) || IsOnlyLocated(formula, node)) return CellRead::kNotRead;
  const uint32_t argument = formula.FactsOf(node).argument;
  if (argument == 0) return CellRead::kRead;

  const FunctionId callee = formula.CalleeOf(parent);
  const auto is = [&](const char* tag) {
    return (formula.names().function(callee).tags & language.FindTag(tag)) != 0;
  };
  // A pack from before these tags cannot tell.
  const bool is_sure = callee >= kFirstBuiltIn && language.FindTag("picks") != 0;
  return !is_sure || is("picks") || (is("chooses") && argument > 1) ? CellRead::kPerhapsRead
                                                                    : CellRead::kRead;
}

}  // namespace

bool IsOnlyLocated(const Formula& formula, NodeIndex node) {
  const uint32_t argument = formula.FactsOf(node).argument;
  if (argument == 0) return false;
  const Function& callee = formula.names().function(formula.CalleeOf(formula.tree()[node].parent));
  const Parameter& parameter = formula.ParameterOf(node);
  return (callee.tags & formula.language().FindTag("locates")) != 0 &&
         (argument == 1 || parameter.gathers || parameter.declares);
}

std::vector<CellRead> ReadsOf(const Language& language, const Request& request) {
  const Setting setting(language, request, {}, language.FindForm(request.form).value_or(0));
  const Formula formula(setting, request.formula);
  if (!formula.has_tree()) return {};
  const Tree& tree = formula.tree();
  std::vector<CellRead> reads;
  std::vector<CellRead::Use> uses(tree.size(), CellRead::kRead);
  std::vector<bool> is_in_call(tree.size());
  for (NodeIndex node = tree.root(); node-- > 0;) {
    const Node& at = tree[node];
    uses[node] = std::max(uses[at.parent], UseIn(formula, node));
    is_in_call[node] = is_in_call[at.parent] || tree[at.parent].kind == Node::kCall;
    const std::optional<Area> area = at.kind == Node::kLeaf ? AreaAt(formula, node) : std::nullopt;
    if (!area) continue;
    CellRead& read =
        reads.emplace_back(CellRead{formula.TokenOf(node).span, *area, "", uses[node]});
    // A range outside any call stands for one of its cells, in older versions.
    if (area->is_range && !is_in_call[node]) read.use = std::max(read.use, CellRead::kPerhapsRead);
    if (at.tokens.first == at.token) continue;
    const Token& sheet = formula.tokens[at.tokens.first];
    read.sheet = NameOf(language, formula.source, sheet).name;
    const bool ends_span = sheet.span.start > 0 && formula.source.text[sheet.span.start - 1] == ':';
    if (read.sheet.empty() || ends_span) read.use = CellRead::kNotRead;
  }
  std::reverse(reads.begin(), reads.end());
  return reads;
}

}  // namespace lastmile
