// What a conditional format or a validation cannot hold, though a cell can.

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/checks/computed.h"

namespace lastmile {
namespace {

// OR(A1={1,2}) as OR(A1=1,A1=2). `connectives` are the functions that take the tests one by one.
Proposals CompareInTurn(const Formula& formula, NodeIndex array,
                        const std::vector<FunctionId>& connectives) {
  const Tree& tree = formula.tree();
  const NodeIndex test = tree[array].parent;
  if (tree[test].kind != Node::kInfix || !formula.language().operators[tree[test].op].compares ||
      formula.FactsOf(test).argument == 0 ||
      !absl::c_linear_search(connectives, formula.CalleeOf(tree[test].parent)))
    return {};
  const std::string& text = formula.source.text;
  const Span whole = formula.SpanOf(test);
  const Span values = formula.SpanOf(array);
  std::vector<std::string> tests;
  // A value's sign is a token of the array's own, so the text between the separators is taken.
  uint32_t start = formula.TokenOf(array).span.end;
  for (const NodeIndex item : tree.ChildrenOf(array)) {
    const uint32_t after = tree[item].tokens.last;
    tests.push_back(absl::StrCat(Span{whole.start, values.start}.In(text),
                                 Span{start, formula.SpanOf(item).end}.In(text),
                                 Span{values.end, whole.end}.In(text)));
    start = formula.tokens[after].span.end;
  }
  const NodeIndex other = tree[test].first_child == array ? test - 1 : tree[test].first_child;
  const bool is_cell = tree[other].kind == Node::kLeaf && formula.FactsOf(other).shape.is_single();
  return {{.edits = {{whole, absl::StrJoin(tests, ",")}},
           .confidence = kStoredConfidence,
           .safe = is_cell}};
}

}  // namespace

void FindArraysInRules(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    if (formula.tree()[node].kind != Node::kValue) continue;
    found->push_back({&check,
                      formula.SpanOf(node),
                      {std::string(formula.TextOf(node))},
                      CompareInTurn(formula, node, check.functions)});
  }
}

void FindUnionsInRules(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  for (NodeIndex node = formula.tree().root(); node-- > 0;) {
    const bool is_union = JoinsReferences(formula, node) &&
                          formula.TokenOf(node).terminal == formula.language().syntax.list;
    if (!is_union && !Intersects(formula, node)) continue;
    found->push_back({&check, formula.SpanOf(node), {std::string(formula.TextOf(node))}});
    return;
  }
}

}  // namespace lastmile
