#include "engine/checks/tabular.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/fixers/fixer.h"
#include "engine/syntax/model_names.h"

namespace lastmile {
namespace {

// A walk from each node of a long chain of operators would take quadratic time.
constexpr int kLongestWalk = 200;
// Which rows or which total are meant is the author's to say.
constexpr float kOfLikeliestWrap = 0.7;
constexpr float kOfOtherWrap = 0.2;

class ModelView {
 public:
  explicit ModelView(const Formula& formula) : formula(formula) {}

  bool IsBracketed(NodeIndex node) const {
    return tree[node].kind <= Node::kMember &&
           language.terminals[formula.TokenOf(node).terminal].names == NameKind::kMember;
  }
  bool IsQualified(NodeIndex node) const {
    return tree[node].kind == Node::kMember && IsBracketed(node);
  }
  bool IsColumn(NodeIndex node) const {
    return IsBracketed(node) && formula.FactsOf(node).meaning == Meaning::kColumn;
  }
  bool IsMeasure(NodeIndex node) const {
    return IsBracketed(node) && !formula.IsLocal(node) &&
           FindInModel(symbols, TableOf(node), formula.NameAt(node)) == InModel::kMeasure;
  }
  std::optional<uint32_t> TableOf(NodeIndex node) const {
    return IsQualified(node) ? symbols.FindTable(formula.NameAt(node - 1)) : std::nullopt;
  }

  // Null unless the context has just one that it can be.
  const Symbol* ColumnAt(NodeIndex node) const {
    if (!IsColumn(node)) return nullptr;
    const std::string name = formula.NameAt(node);
    const std::optional<uint32_t> table = TableOf(node);
    const absl::Span<const uint32_t> all = symbols.MembersNamed(name);
    if (table) return &symbols.symbol(symbols.Find(*table, name).value_or(*table));
    return all.size() == 1 ? &symbols.symbol(all[0]) : nullptr;
  }

  // A column's, as a formula writes it. Empty if it is not known.
  std::string WrittenTableOf(NodeIndex node) const {
    if (IsQualified(node) && !IsMeasure(node)) return std::string(formula.TextOf(node - 1));
    const Symbol* column = ColumnAt(node);
    return column == nullptr
               ? ""
               : Fixer(formula).Written(symbols.symbol(column->owner.value_or(0)).name);
  }

  bool Gives(NodeIndex node, absl::string_view type) const {
    const auto named =
        absl::c_find_if(language.types, [&](const TypeInfo& each) { return each.name == type; });
    return named != language.types.end() && formula.Gives(node, named - language.types.begin());
  }
  bool Calls(NodeIndex node, const char* tag) const {
    return tree[node].kind == Node::kCall &&
           (symbols.function(formula.CalleeOf(node)).tags & language.FindTag(tag)) != 0;
  }
  // It takes its operands as single values, in the row that it has itself.
  bool PassesRowOn(NodeIndex node) const {
    return tree[node].kind != Node::kCall || Calls(node, "scalar");
  }
  // The nodes whose values make up this one's, with no function between that has rows of its own.
  std::vector<NodeIndex> OperandsOf(NodeIndex top) const {
    std::vector<NodeIndex> operands;
    for (NodeIndex end = top + 1; end > top + 1 - tree[top].size;) {
      const NodeIndex node = end - 1;
      const bool is_operand = IsBracketed(node) || !PassesRowOn(node);
      if (is_operand) operands.push_back(node);
      end -= is_operand ? tree[node].size : 1;
    }
    return operands;
  }

  // The first table inside those that give some of its rows, and inside variables.
  NodeIndex SourceOf(NodeIndex node) const {
    for (int step = 0; step < kLongestWalk; ++step) {
      node = tree.Ungrouped(node);
      const NodeIndex declaration = formula.FactsOf(node).declaration;
      if (Calls(node, "subset") && !tree.ArgumentsOf(node).empty()) {
        node = tree.ArgumentsOf(node)[0];
      } else if (declaration != kNoNode && IsVariable(declaration)) {
        node = declaration - 1;
      } else {
        break;
      }
    }
    return node;
  }
  // A parameter's value is only what it has if none is given.
  bool IsVariable(NodeIndex declaration) const {
    const NodeIndex block = tree[declaration].parent;
    return tree[declaration].kind == Node::kLabelled && tree[declaration].size > 1 &&
           block != tree.root() && tree[block - 1].kind != Node::kLabelled;
  }
  std::optional<uint32_t> TableNamedAt(NodeIndex node) const {
    if (tree[node].kind != Node::kLeaf || IsBracketed(node) ||
        formula.FactsOf(node).meaning != Meaning::kSymbol || formula.TokenOf(node).called)
      return std::nullopt;
    return symbols.FindTable(formula.NameAt(node));
  }

  // The tables that have a current row at a node, the innermost first. Nothing if there may be
  // more.
  using Rows = std::vector<std::optional<uint32_t>>;
  std::optional<Rows> RowsAt(NodeIndex node, RowContext unsaid = RowContext::kUnknown) const {
    Rows rows;
    for (int step = 0; step < kLongestWalk; ++step, node = tree[node].parent) {
      if (formula.FactsOf(node).row == RowContext::kAbsent) return rows;
      const NodeIndex parent = tree[node].parent;
      if (parent == tree.root()) {
        if (formula.FactsOf(node).row == RowContext::kUnknown && unsaid == RowContext::kAbsent)
          return rows;
        if (formula.FactsOf(node).row != RowContext::kPresent) break;
        rows.push_back(symbols.FindTable(formula.names().own_table()));
        return rows;
      }
      if (Calls(parent, "rows")) {
        const NodeIndex first = tree[tree[parent].first_child].next_sibling;
        if (node != first) rows.push_back(TableNamedAt(SourceOf(first)));
      } else if (!PassesRowOn(parent) &&
                 (tree[node].kind != Node::kCall || !Calls(node, "subset") ||
                  !(Calls(parent, "transition") || Calls(parent, "counts")))) {
        break;
      }
    }
    return std::nullopt;
  }

  Proposal Wrapping(NodeIndex node, FunctionId function, const std::string& table,
                    float confidence) const {
    const Span span = formula.SpanOf(node);
    std::string before = formula.names().FunctionName(function) + "(";
    if (!table.empty()) before += table + formula.notation().locale().separators.list + " ";
    return {.edits = {{{span.start, span.start}, before}, {{span.end, span.end}, ")"}},
            .confidence = confidence};
  }

  const Formula& formula;
  const Tree& tree = formula.tree();
  const Language& language = formula.language();
  const SymbolIndex& symbols = formula.names().symbols();
};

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

// The product that a column is a factor of, if it has another of the same table.
NodeIndex ProductAround(const ModelView& view, NodeIndex column) {
  const Tree& tree = view.tree;
  NodeIndex product = kNoNode;
  NodeIndex at = tree[column].parent;
  for (int step = 0; step < kLongestWalk; ++step, at = tree[at].parent) {
    if (tree[at].kind == Node::kGroup) continue;
    if (tree[at].kind != Node::kInfix || view.formula.IsTest(at)) break;
    if (view.formula.TokenOf(at).span.In(view.formula.source.text) == "*") product = at;
  }
  if (product == kNoNode || tree[product].size > kLongestWalk) return kNoNode;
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
  for (int step = 0; step < kLongestWalk && tree[at].kind != Node::kCall && at != tree.root();
       ++step)
    at = tree[at].parent;
  return view.Calls(at, "rows") && view.Gives(at, "number") &&
         view.TableNamedAt(tree.ArgumentsOf(at)[0]);
}

// Where the check has a condition, whether the token is written as that says.
bool IsWorded(const Formula& formula, const Check& check, const Token& token) {
  const absl::string_view text = token.span.In(formula.source.text);
  return !check.conditions.empty() && check.conditions[0].predicate->name == "matches" &&
         RE2::FullMatch({text.data(), text.size()}, *check.conditions[0].regex) !=
             check.conditions[0].negated;
}

}  // namespace

bool IsMeasure(const Question& q) { return ModelView(q.formula).IsMeasure(q.tree.Ungrouped(q.a)); }

bool HasColumn(const Question& q) {
  const ModelView view(q.formula);
  const NodeIndex first = q.a + 1 - q.tree[q.a].size;
  for (NodeIndex node = first; node <= std::min(q.a, first + kLongestWalk); ++node) {
    const std::string table = view.WrittenTableOf(node);
    if (table.empty()) continue;
    if (!q.condition.negated)
      q.groups.insert(q.groups.end(), {table, std::string(q.formula.TextOf(node))});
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
  if (const std::optional<uint32_t> table = view.TableNamedAt(source)) {
    const std::vector<Symbol>& all = view.symbols.context().symbols;
    int columns = 0;
    for (size_t i = *table + 1; i < all.size() && columns < 2; ++i)
      columns += all[i].owner == table && all[i].type != "measure" ? 1 : 0;
    return columns > 1;
  }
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
  for (int step = 0; step < kLongestWalk; ++step) {
    const Node& parent = q.tree[q.tree[node].parent];
    const bool is_result = parent.kind == Node::kValue && parent.first_child != node &&
                           q.tree[parent.first_child].kind == Node::kLabelled &&
                           q.tree[node].next_sibling == kNoNode;
    if (parent.kind != Node::kGroup && !is_result) break;
    node = q.tree[node].parent;
  }
  const NodeIndex parent = q.tree[node].parent;
  const std::string& form = q.formula.names().form().name;
  if (parent == q.tree.root()) return form == "measure" || form == "column";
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
      finding.fixes = {
          view.Wrapping(product, check.functions[1], view.WrittenTableOf(node), kOfLikeliestWrap)};
      continue;
    }
    const NodeIndex whole = formula.IsOwner(node) ? tree[node].parent : node;
    const Symbol* column = view.ColumnAt(node);
    const bool adds_up = column == nullptr || column->type.empty() || column->type == "number";
    const bool is_total = adds_up && !formula.IsTest(tree[whole].parent);
    finding.fixes = {view.Wrapping(whole, check.functions[is_total ? 0 : 2], "", kOfLikeliestWrap)};
    if (adds_up)
      finding.fixes.push_back(
          view.Wrapping(whole, check.functions[is_total ? 2 : 0], "", kOfOtherWrap));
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
      found->back().fixes.push_back(view.Wrapping(whole, function, "", kOfLikeliestWrap));
  }
}

// A name of the formula's own that the check's condition lists, or with no condition a variable
// that is named as a table is.
void FindReservedNames(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  constexpr float kOfRename = 0.9;
  constexpr int kMostRenames = 20;
  const ModelView view(formula);
  int renames = 0;
  for (NodeIndex node = 0; node < view.tree.root() && renames < kMostRenames; ++node) {
    const Token& token = formula.TokenOf(node);
    if (view.tree[node].kind != Node::kLabelled || token.terminal != view.language.syntax.name)
      continue;
    const std::string name = formula.NameAt(node);
    if (check.conditions.empty() ? !view.IsVariable(node) || !view.symbols.FindTable(name)
                                 : !IsWorded(formula, check, token))
      continue;
    Proposal rename{.edits = {}, .confidence = kOfRename};
    for (NodeIndex each = 0; each < view.tree.root(); ++each) {
      const uint32_t start = formula.TokenOf(each).span.start;
      if (each == node || (formula.FactsOf(each).declaration == node && !formula.IsOwner(each)))
        rename.edits.push_back({{start, start}, "_"});
    }
    SortEdits(&rename.edits);
    found->push_back({&check, token.span, {name}});
    if (formula.binding().locals->Find("_" + name) == nullptr) found->back().fixes = {rename};
    ++renames;
  }
}

// The words after a parameter's ":" that the check's condition lists. They are in no node.
void FindParameterTypes(const Formula& formula, const Check& check,
                        std::vector<RawFinding>* found) {
  bool is_type = false;
  for (uint32_t at = 0; at < formula.tokens.size(); ++at) {
    const Token& token = formula.tokens[at];
    const absl::string_view text = token.span.In(formula.source.text);
    is_type = text == ":" || (is_type && !text.empty() && absl::ascii_isalpha(text[0]));
    const auto is_here = [&](const RawFinding& other) { return other.span == token.span; };
    if (is_type && text != ":" && IsWorded(formula, check, token) &&
        absl::c_none_of(*found, is_here))
      found->push_back({&check, token.span, {std::string(text)}, {}, {{at, at + 1}, {}}});
  }
}

// A query's measure that is given no table. The first that the query names will do.
void FindMeasuresWithoutTable(const Formula& formula, const Check& check,
                              std::vector<RawFinding>* found) {
  constexpr float kOfAnyTable = 0.8;
  const ModelView view(formula);
  for (const NodeIndex node : view.tree.ChildrenOf(view.tree.root())) {
    const uint32_t label = view.tree[node].token;
    if (view.tree[node].kind != Node::kLabelled || label == 0 ||
        formula.tokens[label - 1].terminal != view.language.syntax.measure)
      continue;
    const Span span = formula.tokens[label].span;
    found->push_back({&check, span, {formula.NameAt(node)}});
    const NodeIndex first = node + 1 - view.tree[node].size;
    for (NodeIndex each = first; each < std::min(view.tree.root(), first + kLongestWalk); ++each) {
      const bool is_name = view.tree[each].kind == Node::kLeaf && !view.IsBracketed(each);
      if (!view.TableNamedAt(each) &&
          !(is_name && (formula.IsOwner(each) || formula.IsUnknown(each)) &&
            !formula.TokenOf(each).called))
        continue;
      found->back().fixes = {
          {.edits = {{{span.start, span.start}, std::string(formula.TextOf(each))}},
           .confidence = kOfAnyTable}};
      break;
    }
  }
}

}  // namespace lastmile
