#include "engine/checks/tabular.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/checks/model_view.h"

namespace lastmile {
namespace {

// Which values a comparison can set against it.
enum class Comparable : uint8_t { kUnknown, kText, kOther };

Comparable SortOf(const ModelView& view, NodeIndex node) {
  node = view.tree.Ungrouped(node);
  const Symbol* column = view.ColumnAt(node);
  const auto is = [&](absl::string_view type) {
    return column != nullptr ? column->type == type : view.Gives(node, type);
  };
  if (is("text") || is("string")) return Comparable::kText;
  return is("number") || is("date") || is("boolean") ? Comparable::kOther : Comparable::kUnknown;
}

// Those that a node computes with, each once, as arguments.
std::string ListColumns(const ModelView& view, NodeIndex top) {
  std::string list;
  std::string seen;
  if (view.tree[top].size > ModelView::kLongestWalk) return list;
  for (const NodeIndex operand : view.OperandsOf(top)) {
    if (view.WrittenTableOf(operand).empty()) continue;
    const std::string key = "[" + view.symbols.KeyOf(view.formula.NameAt(operand)) + "]";
    if (seen.find(key) != std::string::npos) continue;
    seen += key;
    if (!list.empty()) list.insert(0, {view.formula.notation().locale().separators.list, ' '});
    list.insert(0, std::string(view.formula.TextOf(operand)));
  }
  return list;
}

}  // namespace

bool IsMeasure(const Question& q) { return ModelView(q.formula).IsMeasure(q.tree.Ungrouped(q.a)); }

bool HasColumn(const Question& q) {
  const ModelView view(q.formula);
  const NodeIndex first = q.a + 1 - q.tree[q.a].size;
  for (NodeIndex node = first; node <= std::min(q.a, first + ModelView::kLongestWalk); ++node) {
    const std::string table = view.WrittenTableOf(node);
    if (table.empty()) continue;
    if (q.condition.negated) return true;
    const std::string columns = ListColumns(view, q.a);
    q.groups.push_back(table);
    q.groups.emplace_back(columns.empty() ? q.formula.TextOf(node) : columns);
    return true;
  }
  return false;
}

bool HasMeasure(const Question& q) {
  const ModelView view(q.formula);
  return absl::c_any_of(view.OperandsOf(q.a), [&](NodeIndex operand) {
    return view.IsMeasure(operand) || view.Calls(operand, "transition");
  });
}

bool SpansTables(const Question& q) {
  const ModelView view(q.formula);
  std::string first;
  for (const NodeIndex side : {q.a, q.b}) {
    for (const NodeIndex operand : view.OperandsOf(side)) {
      if (!view.IsQualified(operand) || !view.IsColumn(operand)) continue;
      const std::string table = view.symbols.KeyOf(q.formula.NameAt(operand - 1));
      if (!first.empty() && table != first) return true;
      first = table;
    }
  }
  return false;
}

bool IsOfVariable(const Question& q) {
  const ModelView view(q.formula);
  if (!view.IsQualified(q.a) || view.TableOf(q.a)) return false;
  const NodeIndex declaration = q.formula.FactsOf(q.a - 1).declaration;
  // Beside a variable that is one value, there may be a table of the same name.
  if (declaration == kNoNode || !view.IsVariable(declaration) ||
      SortOf(view, declaration - 1) != Comparable::kUnknown)
    return false;
  q.groups.emplace_back(q.formula.TextOf(q.a - 1));
  q.groups.emplace_back(q.formula.TokenOf(q.a).span.In(q.formula.source.text));
  return true;
}

bool IsWideTable(const Question& q) {
  const ModelView view(q.formula);
  // MONTH is an interval, even beside a table of that name.
  const bool is_word =
      q.tree[q.a].kind == Node::kLeaf &&
      view.language.built_in_names.contains(view.symbols.KeyOf(q.formula.TextOf(q.a)));
  if (is_word || q.tree[q.a].kind == Node::kGroup) return false;
  const NodeIndex source = view.SourceOf(q.a);
  if (view.Calls(source, "widens")) return q.tree.ArgumentsOf(source).size() > 1;
  if (const std::optional<uint32_t> table = view.TableNamedAt(source))
    return view.symbols.CountColumns(*table) > 1;
  // Whatever is filtered by its bare name is a table, and few have only one column.
  return source != q.a && q.tree[source].kind == Node::kLeaf && !view.IsBracketed(source) &&
         q.formula.FactsOf(source).meaning == Meaning::kUnknown &&
         view.Calls(q.tree[source].parent, "subset");
}

bool IsScalar(const Question& q) {
  const ModelView view(q.formula);
  const Node::Kind kind = q.tree[q.a].kind;
  return view.IsBracketed(q.a) || kind == Node::kInfix || kind == Node::kPrefix ||
         view.Calls(q.a, "transition") || view.Calls(q.a, "scalar") || view.Calls(q.a, "extreme") ||
         SortOf(view, q.a) != Comparable::kUnknown;
}

bool WantsScalar(const Question& q) {
  const ModelView view(q.formula);
  NodeIndex node = q.a;
  // The result of a block stands in the block's place.
  for (int step = 0; step < ModelView::kLongestWalk; ++step) {
    const Node& parent = q.tree[q.tree[node].parent];
    const bool is_result = parent.kind == Node::kValue && parent.first_child != node &&
                           q.tree[parent.first_child].kind == Node::kLabelled &&
                           q.tree[node].next_sibling == kNoNode;
    if (parent.kind != Node::kGroup && !is_result) break;
    node = q.tree[node].parent;
  }
  const NodeIndex parent = q.tree[node].parent;
  if (parent == q.tree.root()) return q.formula.names().form().gives_value;
  if (q.tree[parent].kind == Node::kInfix) {
    // An operator that is a word, such as IN, takes a table on its right.
    return q.tree[parent].first_child == node ||
           !absl::ascii_isalpha(q.formula.source.text[q.formula.TokenOf(parent).span.start]);
  }
  const uint32_t argument = q.formula.FactsOf(node).argument;
  return argument != 0 && (view.Calls(parent, "scalar") || view.Calls(parent, "extreme") ||
                           (argument == 1 && view.Calls(parent, "transition")) ||
                           (argument == 2 && view.Calls(parent, "rows") &&
                            (view.Gives(parent, "number") || view.Calls(parent, "subset"))));
}

bool HasFewerRows(const Question& q) {
  const std::optional<ModelView::Rows> rows = ModelView(q.formula).RowsAt(q.a);
  return rows && rows->size() < q.condition.number;
}

bool MixesText(const Question& q) {
  const ModelView view(q.formula);
  const Comparable a = SortOf(view, q.a);
  const Comparable b = SortOf(view, q.b);
  return a != b && a != Comparable::kUnknown && b != Comparable::kUnknown;
}

}  // namespace lastmile
