#include <array>

#include "absl/strings/str_cat.h"
#include "engine/checks/comparisons.h"
#include "engine/checks/computed.h"
#include "engine/checks/tabular.h"
#include "engine/fixers/fixer.h"

namespace lastmile {
namespace {

// Longer texts are whole expressions, and matching each of them would take quadratic time.
constexpr size_t kLongestMatched = 400;

bool IsOneOf(const Question& q, uint32_t token) {
  return PatternText(q.formula).LongestAt(q.formula.language().holes[q.condition.index].one_of,
                                          token) > 0;
}

bool Matches(const Question& q) {
  const absl::string_view text = q.formula.TextOf(q.a);
  if (text.size() > kLongestMatched) return false;
  const RE2& regex = *q.condition.regex;
  std::array<re2::StringPiece, Substitution::kMaxGroups + 1> groups;
  const int count = std::min<int>(regex.NumberOfCapturingGroups() + 1, groups.size());
  if (!regex.Match({text.data(), text.size()}, 0, text.size(), RE2::ANCHOR_BOTH, groups.data(),
                   count)) {
    return false;
  }
  for (int i = 1; i < count && !q.condition.negated; ++i) q.groups.push_back(groups[i].as_string());
  return true;
}

bool IsInside(const Question& q) {
  const BracketIndex& brackets = q.formula.brackets();
  for (uint32_t at = brackets[q.tree[q.a].tokens.first].opener; at != kNoToken;
       at = brackets[at].opener) {
    if (at > 0 && IsOneOf(q, at - 1)) return true;
  }
  return false;
}

bool IsArgument(const Question& q) {
  const NodeIndex node = q.tree.Grouped(q.a);
  const uint32_t place = q.formula.FactsOf(node).argument;
  return place != 0 && (q.condition.number == 0 || q.condition.number == place) &&
         IsOneOf(q, q.tree[q.tree[q.tree[node].parent].first_child].token);
}

bool IsParameter(const Question& q) {
  return q.formula.FactsOf(q.tree.Grouped(q.a)).argument != 0 &&
         &q.formula.ParameterOf(q.a) == &q.formula.language().parameters[q.condition.index];
}

bool IsOperandOf(const Question& q) {
  const Node& parent = q.tree[q.tree[q.tree.Grouped(q.a)].parent];
  return (parent.kind == Node::kInfix || parent.kind == Node::kPrefix) && IsOneOf(q, parent.token);
}

bool IsWhole(const Question& q) { return q.tree[q.tree.Grouped(q.a)].parent == q.tree.root(); }

bool StartsBracketed(const Question& q) {
  return q.tree[q.a].first_child != kNoNode && q.tree[q.tree[q.a].first_child].kind == Node::kGroup;
}

bool AreSame(const Question& q) {
  return PatternText(q.formula).SameTokens(q.tree[q.a].tokens, q.tree[q.b].tokens);
}

// Its value is thrown away.
bool IsStatement(const Question& q) {
  const Node& node = q.tree[q.a];
  const Node::Kind around = q.tree[node.parent].kind;
  if (around == Node::kLabelled || around == Node::kInfix) return false;
  return q.formula.tokens[node.tokens.last].terminal == q.formula.language().syntax.chain ||
         around == Node::kChain || (IsWhole(q) && q.formula.side_effects() == true);
}

bool NeverBoth(const Question& q, bool negated) {
  const std::optional<Comparison> a = Comparison::At(q.formula, q.a);
  const std::optional<Comparison> b = a ? Comparison::At(q.formula, q.b) : std::nullopt;
  if (!a || !b) return false;
  return negated ? Exclude(q.formula, a->Negated(), b->Negated()) : Exclude(q.formula, *a, *b);
}

// The reference with another area, and the sheet that it had.
std::string Rewritten(const Formula& formula, NodeIndex node, const Area& area) {
  node = formula.tree().Ungrouped(node);
  const Span before = {formula.SpanOf(node).start, formula.TokenOf(node).span.start};
  return absl::StrCat(before.In(formula.source.text), area.Text());
}

// The first range inside an expression that has the expression's shape.
std::optional<NodeIndex> ShapingRange(const Formula& formula, NodeIndex node) {
  for (NodeIndex at = node + 1 - formula.tree()[node].size; at <= node; ++at) {
    if (formula.tree()[at].kind == Node::kLeaf &&
        formula.FactsOf(at).shape == formula.FactsOf(node).shape)
      return at;
  }
  return std::nullopt;
}

// `b` with its range on the rows, and as wide or as narrow, as the range in `a`.
std::string Resized(const Formula& formula, NodeIndex a, NodeIndex b, bool along_only) {
  const std::optional<NodeIndex> from = ShapingRange(formula, a);
  const std::optional<NodeIndex> to = ShapingRange(formula, b);
  const std::optional<Area> model = from ? AreaAt(formula, *from) : std::nullopt;
  std::optional<Area> area = to ? AreaAt(formula, *to) : std::nullopt;
  if (!model || !area || !to) return std::string(formula.TextOf(b));
  area->is_range = model->is_range;
  if (model->rows() != area->rows() && (!along_only || model->rows() > 1)) {
    if (area->first.row == 0) area->first.fixed_row = area->last.fixed_row = model->first.fixed_row;
    area->first.row = model->first.row;
    area->last.row = model->last.row;
  }
  if (model->columns() != area->columns() && (!along_only || model->rows() == 1)) {
    if (model->rows() == 1 || area->first.column == 0) area->first.column = model->first.column;
    area->last.column = area->first.column == 0 ? 0 : area->first.column + model->columns() - 1;
  }
  const Span whole = formula.SpanOf(b);
  const Span token = formula.TokenOf(*to).span;
  const std::string& text = formula.source.text;
  return absl::StrCat(Span{whole.start, token.start}.In(text), area->Text(),
                      Span{token.end, whole.end}.In(text));
}

bool Differ(const Question& q, bool (*differ)(Shape, Shape), bool along_only) {
  const Shape a = q.formula.FactsOf(q.a).shape;
  const Shape b = q.formula.FactsOf(q.b).shape;
  if (!a.known() || !b.known() || !differ(a, b)) return false;
  q.groups.push_back(Resized(q.formula, q.a, q.b, along_only));
  q.groups.push_back(Resized(q.formula, q.b, q.a, along_only));
  return true;
}

bool AreUnequal(Shape a, Shape b) { return a != b; }
bool Clash(Shape a, Shape b) {
  return (a.rows > 1 && b.rows > 1 && a.rows != b.rows) ||
         (a.columns > 1 && b.columns > 1 && a.columns != b.columns);
}
bool AreUnaligned(Shape vector, Shape other) {
  if (vector.rows > 1 && vector.columns > 1) return false;
  return vector.rows > 1 ? vector.rows != other.rows
                         : vector.columns > 1 && vector.columns != other.columns;
}

bool IsPast(const Question& q, bool by_columns) {
  constexpr double kLargestIndex = 1e6;
  const std::optional<double> index = NumberAt(q.formula, q.a);
  std::optional<Area> area = AreaAt(q.formula, q.b);
  if (!index || !area || *index > kLargestIndex) return false;
  const uint32_t size = by_columns ? area->columns() : area->rows();
  if (*index < size + 1) return false;
  (by_columns ? area->last.column : area->last.row) += static_cast<uint32_t>(*index) - size;
  area->is_range = true;
  q.groups.push_back(absl::StrCat(size));
  q.groups.push_back(Rewritten(q.formula, q.b, *area));
  return true;
}

// `a` is searched, and the place that it gives picks from `b`, along its rows or its columns. They
// are out of step if the one is longer, or if they end together and start apart.
bool IsOutOfStep(const Question& q, std::optional<bool> along_columns) {
  const std::optional<Area> line = AreaAt(q.formula, q.a);
  std::optional<Area> table = AreaAt(q.formula, q.b);
  if (!line || !table || !table->is_range || (line->rows() > 1) == (line->columns() > 1))
    return false;
  const bool by_columns = along_columns.value_or(table->rows() == 1);
  const auto place = [&](const Corner& corner) { return by_columns ? corner.column : corner.row; };
  const uint32_t length = by_columns ? line->columns() : line->rows();
  const uint32_t size = by_columns ? table->columns() : table->rows();
  if (length == 1 || length == size || (length < size && place(line->last) != place(table->last)))
    return false;
  // A whole column is longer than any list that starts at its top, and is in step with it.
  if (place(line->first) == 0 ? place(table->first) == 1
                              : place(table->first) == 0 && place(line->first) == 1)
    return false;
  for (const auto& [to, from] :
       {std::pair(&table->first, line->first), {&table->last, line->last}}) {
    (by_columns ? to->column : to->row) = place(from);
    if (place(from) == 0) (by_columns ? to->fixed_column : to->fixed_row) = false;
  }
  q.groups.push_back(Rewritten(q.formula, q.b, *table));
  return true;
}

bool IsBlock(const Question& q) {
  std::optional<Area> area = AreaAt(q.formula, q.a);
  if (!area || area->rows() == 1 || area->columns() == 1) return false;
  area->last.column = area->first.column;
  q.groups.push_back(Rewritten(q.formula, q.a, *area));
  return true;
}

bool NamesASheet(const Question& q) {
  return !q.groups.empty() && q.formula.names().symbols().Find(SymbolIndex::kSheets, q.groups[0]);
}

// Its value is that of a call, as a chain's is that of its last part.
bool EndsIn(const Question& q) {
  NodeIndex last = q.tree.Ungrouped(q.a);
  if (q.tree[last].kind == Node::kChain) last = q.tree.Ungrouped(last - 1);
  return q.formula.CalleeOf(last) != kNoFunction &&
         IsOneOf(q, q.tree[q.tree[last].first_child].token);
}

// Its value is the whole formula's, of which that type is wanted.
bool GivesProperty(const Question& q) {
  const NodeIndex whole = q.tree.root() - 1;
  return (q.a == whole || (q.a + 1 == whole && q.tree[whole].kind == Node::kChain)) &&
         q.formula.FactsOf(whole).want.exact == TypeSet{1} << q.condition.index;
}

// A record that stands for its value column, as a list's choice or look-up does.
bool IsChoiceRecord(const Question& q) {
  const ValueType& type = q.formula.FactsOf(q.a).type;
  return type.sort == ValueType::kRecord && !type.control &&
         FindField(type.fields, q.formula.language().type_rules->value_column) != nullptr;
}

bool NamesMember(const Question& q) {
  const ValueType& type = q.formula.FactsOf(q.b).type;
  const std::optional<std::string> text = TextAt(q.formula, q.a);
  if (!text || type.sort != ValueType::kChoice || FindField(type.fields, *text) == nullptr)
    return false;
  const Fixer fixer(q.formula);
  q.groups.push_back(fixer.Written(type.fields->name) + fixer.Dotted(*text));
  return true;
}

using Q = const Question&;
constexpr Predicate kPredicates[] = {
    {"text", "h", [](Q q) { return IsText(q.formula, q.a); }},
    {"number", "h", [](Q q) { return NumberAt(q.formula, q.a).has_value(); }},
    {"literal", "h", [](Q q) { return q.formula.IsLiteral(q.a); }},
    {"test", "h", [](Q q) { return q.formula.IsTest(q.a); }},
    {"gives", "ht", [](Q q) { return q.formula.Gives(q.a, q.condition.index); }},
    {"gives_property", "ht", GivesProperty},
    {"choice", "h", IsChoiceRecord},
    {"member", "hh", NamesMember},
    {"ends_in", "hc", EndsIn},
    {"type_name", "h", [](Q q) { return q.formula.FactsOf(q.a).meaning == Meaning::kType; }},
    {"unknown", "h", [](Q q) { return q.formula.IsUnknown(q.a); }},
    {"declared", "h", [](Q q) { return q.formula.IsLocal(q.a); }},
    {"reference", "h", [](Q q) { return AreaAt(q.formula, q.a).has_value(); }},
    {"many", "h", [](Q q) { return q.formula.FactsOf(q.a).shape.is_many(); }},
    {"single", "h", [](Q q) { return q.formula.FactsOf(q.a).shape.is_single(); }},
    {"block", "h", IsBlock},
    {"matches", "hr", Matches},
    {"sheet", "h", NamesASheet},
    {"whole", "h", IsWhole},
    {"statement", "h", IsStatement},
    {"bracketed", "h", [](Q q) { return q.tree.Grouped(q.a) != q.tree.Ungrouped(q.a); }},
    {"starts_bracketed", "h", StartsBracketed},
    {"inside", "hc", IsInside},
    {"argument", "hcn", IsArgument},
    {"parameter", "hp", IsParameter},
    {"operand", "hc", IsOperandOf},
    {"same", "hh", AreSame},
    {"never_both", "hh", [](Q q) { return NeverBoth(q, false); }},
    {"always_one", "hh", [](Q q) { return NeverBoth(q, true); }},
    {"unequal", "hh", [](Q q) { return Differ(q, AreUnequal, false); }},
    {"clash", "hh", [](Q q) { return Differ(q, Clash, true); }},
    {"unaligned", "hh", [](Q q) { return Differ(q, AreUnaligned, true); }},
    {"out_of_step", "hh", [](Q q) { return IsOutOfStep(q, std::nullopt); }},
    {"other_rows", "hh", [](Q q) { return IsOutOfStep(q, false); }},
    {"other_columns", "hh", [](Q q) { return IsOutOfStep(q, true); }},
    {"past_columns", "hh", [](Q q) { return IsPast(q, true); }},
    {"past_rows", "hh", [](Q q) { return IsPast(q, false); }},
    {"after", "hc",
     [](Q q) { return q.tree[q.a].tokens.first > 0 && IsOneOf(q, q.tree[q.a].tokens.first - 1); }},
    {"measure", "h", IsMeasure},
    {"has_column", "h", HasColumn},
    {"has_measure", "h", HasMeasure},
    {"spans_tables", "hh", SpansTables},
    {"of_variable", "h", IsOfVariable},
    {"wide_table", "h", IsWideTable},
    {"scalar", "h", IsScalar},
    {"wants_scalar", "h", WantsScalar},
    {"fewer_rows", "hn", HasFewerRows},
    {"mixes_text", "hh", MixesText},
};

}  // namespace

const Predicate* FindPredicate(absl::string_view name) {
  for (const Predicate& predicate : kPredicates) {
    if (predicate.name == name) return &predicate;
  }
  return nullptr;
}

}  // namespace lastmile
