// The checks of a tabular language for columns that are read where their table has no current row.
#include "absl/algorithm/container.h"
#include "engine/checks/computed.h"
#include "engine/checks/model_view.h"

namespace lastmile {
namespace {

// Which rows or which total are meant is the author's to say.
constexpr float kOfLikeliestWrap = 0.7;
constexpr float kOfOtherWrap = 0.2;
// A context does not say which way its relationships go.
constexpr float kOfUnknownWay = 0.45;

Proposal Wrapping(const Formula& formula, NodeIndex node, FunctionId function,
                  const std::string& table, float confidence) {
  const Span span = formula.SpanOf(node);
  std::string before = formula.names().FunctionName(function) + "(";
  if (!table.empty()) before += table + formula.notation().locale().separators.list + " ";
  return {.edits = {{{span.start, span.start}, before}, {{span.end, span.end}, ")"}},
          .confidence = confidence};
}

// The product that a column is a factor of, if it has another of the same table.
NodeIndex ProductAround(const ModelView& view, NodeIndex column) {
  const Tree& tree = view.tree;
  NodeIndex product = kNoNode;
  NodeIndex at = tree[column].parent;
  for (int step = 0; step < ModelView::kLongestWalk; ++step, at = tree[at].parent) {
    if (tree[at].kind == Node::kGroup) continue;
    if (tree[at].kind != Node::kInfix || view.formula.IsTest(at)) break;
    if (view.formula.TokenOf(at).span.In(view.formula.source.text) == "*") product = at;
  }
  if (product == kNoNode || tree[product].size > ModelView::kLongestWalk) return kNoNode;
  int columns = 0;
  for (const NodeIndex operand : view.OperandsOf(product)) {
    const Symbol* other = view.ColumnAt(operand);
    const Symbol* own = view.ColumnAt(column);
    if (other == nullptr || own == nullptr || other->owner != own->owner) return kNoNode;
    ++columns;
  }
  return columns > 1 ? product : kNoNode;
}

// Where it is not said what an expression is for, it may be a calculated column of the very table.
// But none would test its own row's value for each row of another, or total over all of those.
bool IsSenselessInOwnRow(const ModelView& view, NodeIndex column) {
  const Tree& tree = view.tree;
  NodeIndex at = tree[column].parent;
  if (view.formula.IsTest(at) && tree[at].kind == Node::kInfix)
    return view.formula.IsLiteral(at - 1);
  for (int step = 0;
       step < ModelView::kLongestWalk && tree[at].kind != Node::kCall && at != tree.root(); ++step)
    at = tree[at].parent;
  return view.Calls(at, "rows") && view.Gives(at, "number") &&
         view.TableNamedAt(tree.ArgumentsOf(at)[0]);
}

}  // namespace

// A column that is used as one value where there is no current row. Its `functions` are those that
// total a column, that total a product, and that give a column's only value.
void FindColumnsWithoutRow(const Formula& formula, const Check& check,
                           std::vector<RawFinding>* found) {
  const ModelView view(formula);
  const Tree& tree = view.tree;
  NodeIndex last = kNoNode;
  for (NodeIndex node = 0; node < tree.root(); ++node) {
    if (!view.IsColumn(node) || formula.FactsOf(node).row != RowContext::kAbsent ||
        (last != kNoNode && tree.Holds(last, node)))
      continue;
    RawFinding& finding =
        found->emplace_back(RawFinding{&check, formula.TokenOf(node).span, {formula.NameAt(node)}});
    finding.is_raised = view.symbols.complete();
    if (check.functions.size() < 3) continue;
    const NodeIndex product = ProductAround(view, node);
    if (product != kNoNode) {
      last = product;
      finding.fixes = {Wrapping(formula, product, check.functions[1], view.WrittenTableOf(node),
                                kOfLikeliestWrap)};
      continue;
    }
    const NodeIndex whole = formula.IsOwner(node) ? tree[node].parent : node;
    const Symbol* column = view.ColumnAt(node);
    const bool adds_up = column == nullptr || column->type.empty() || column->type == "number";
    const bool is_total = adds_up && !formula.IsTest(tree[whole].parent);
    finding.fixes = {
        Wrapping(formula, whole, check.functions[is_total ? 0 : 2], "", kOfLikeliestWrap)};
    if (adds_up)
      finding.fixes.push_back(
          Wrapping(formula, whole, check.functions[is_total ? 2 : 0], "", kOfOtherWrap));
  }
}

// A column of one table, where only others have a current row. Its function follows a relationship.
void FindColumnsOfOtherTables(const Formula& formula, const Check& check,
                              std::vector<RawFinding>* found) {
  const ModelView view(formula);
  for (NodeIndex node = 0; node < view.tree.root(); ++node) {
    if (!view.IsQualified(node) || !view.IsColumn(node)) continue;
    const std::optional<uint32_t> own = view.TableOf(node);
    const auto is_other = [&](std::optional<uint32_t> table) { return table && table != own; };
    std::optional<ModelView::Rows> rows = view.RowsAt(node);
    const bool is_sure = rows.has_value();
    if (!is_sure && IsSenselessInOwnRow(view, node)) rows = view.RowsAt(node, RowContext::kAbsent);
    if (!rows || rows->empty() || !absl::c_all_of(*rows, is_other)) continue;
    const NodeIndex whole = formula.IsOwner(node) ? view.tree[node].parent : node;
    found->push_back(
        {&check,
         formula.SpanOf(node),
         {std::string(formula.TextOf(node)), view.symbols.symbol(rows->front().value_or(0)).name}});
    found->back().is_raised = is_sure;
    for (const FunctionId function : check.functions)
      found->back().fixes.push_back(Wrapping(formula, whole, function, "", kOfUnknownWay));
  }
}

}  // namespace lastmile
