#include "audit/mend/rewriter.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "audit/watch/texts.h"
#include "engine/syntax/leaves.h"
#include "engine/text/unicode.h"

namespace lastmile::audit {

Wrapper Wrapper::Call(const std::string& name, const std::string& more) {
  return {name + "(", more + ")"};
}

Wrapper Wrapper::Cleaning(uint8_t blemishes) {
  Wrapper all;
  const auto add = [&](const Wrapper& outer) {
    all = {outer.before + all.before, all.after + outer.after};
  };
  if ((blemishes & kNoBreakSpace) != 0) add(Call("SUBSTITUTE", ",CHAR(160),\" \""));
  if ((blemishes & kControl) != 0) add(Call("CLEAN"));
  if ((blemishes & ~kControl) != 0) add(Call("TRIM"));
  return all;
}

std::string Wrapper::Around(absl::string_view text) const {
  return absl::StrCat(before, text, after);
}

std::string Rewriter::NameOf(const char* function) const {
  const Names& names = formula_.names();
  return probe_.calculation().book().is_stored
             ? names.WrittenName(names.FindBuiltIn(FoldCase(function)))
             : function;
}

Edits Rewriter::Replace(NodeIndex node, std::string text) const {
  return {{formula_.SpanOf(node), std::move(text)}};
}

Edits Rewriter::Wrap(std::vector<NodeIndex> nodes, const Wrapper& wrapper) const {
  // In postorder, a node comes after those that it holds.
  absl::c_sort(nodes, std::greater());
  Edits edits;
  NodeIndex last = kNoNode;
  for (const NodeIndex node : nodes) {
    if (last != kNoNode && tree_.Holds(last, node)) continue;
    edits.push_back({formula_.SpanOf(node), wrapper.Around(Text(node))});
    last = node;
  }
  SortEdits(&edits);
  return edits;
}

Edits Rewriter::Swap(NodeIndex a, NodeIndex b) const {
  Edits edits = {{formula_.SpanOf(a), Text(b)}, {formula_.SpanOf(b), Text(a)}};
  SortEdits(&edits);
  return edits;
}

Edits Rewriter::SetArgument(NodeIndex call, size_t place, const std::string& text) const {
  const Tree::Children arguments = tree_.ArgumentsOf(call);
  if (place < arguments.size() && tree_[arguments[place]].kind != Node::kOmitted)
    return Replace(arguments[place], text);
  if (place + 1 < arguments.size()) return {};
  const uint32_t closer = formula_.SpanOf(call).end - 1;
  return {{{closer, closer}, std::string(place + 1 - arguments.size(), ',') + text}};
}

std::string Rewriter::WithArea(NodeIndex reference, const Area& area) const {
  const Span sheet = {formula_.SpanOf(reference).start, formula_.TokenOf(reference).span.start};
  return absl::StrCat(sheet.In(formula_.source.text), area.Text());
}

std::optional<std::string> Rewriter::Stretched(NodeIndex reference, Stretch by) const {
  std::optional<Area> area = AreaAt(formula_, reference);
  if (!area) return std::nullopt;
  const auto move = [](uint32_t* first, uint32_t* last, int64_t start, int64_t end, int64_t edge) {
    if (start == 0 && end == 0) return true;
    const bool fits = *first != 0 && *first <= *last && *first + start >= 1 &&
                      *first + start <= *last + end && *last + end <= edge;
    *first += start;
    *last += end;
    return fits;
  };
  if (!move(&area->first.row, &area->last.row, by.top, by.bottom, Area::kLastRow) ||
      !move(&area->first.column, &area->last.column, by.left, by.right, Area::kLastColumn))
    return std::nullopt;
  area->is_range |= area->rows() > 1 || area->columns() > 1;
  return WithArea(reference, *area);
}

Edits Rewriter::Move(NodeIndex reference, Stretch by) const {
  const std::optional<std::string> text = Stretched(reference, by);
  return text ? Replace(reference, *text) : Edits();
}

Edits Rewriter::MoveInStep(NodeIndex range, Stretch by) const {
  const std::optional<Area> model = AreaAt(formula_, range);
  const bool by_rows = by.top != 0 || by.bottom != 0;
  Edits edits;
  for (NodeIndex node = 0; model && node < tree_.root(); ++node) {
    const std::optional<Area> area =
        tree_[node].kind == Node::kLeaf ? AreaAt(formula_, node) : std::nullopt;
    if (!area || !area->is_range) continue;
    if (by_rows
            ? area->first.row != model->first.row || area->last.row != model->last.row
            : area->first.column != model->first.column || area->last.column != model->last.column)
      continue;
    const std::optional<std::string> text = Stretched(node, by);
    if (!text) return {};
    edits.push_back({formula_.SpanOf(node), *text});
  }
  return edits;
}

Edits Rewriter::Anchor(NodeIndex top) const {
  Edits edits;
  for (NodeIndex node = top + 1 - tree_[top].size; node <= top; ++node) {
    std::optional<Area> area =
        tree_[node].kind == Node::kLeaf ? AreaAt(formula_, node) : std::nullopt;
    if (!area || !area->is_range || area->first.fixed_row || area->last.fixed_row ||
        area->first.row == 0)
      continue;
    for (Corner* corner : {&area->first, &area->last}) {
      corner->fixed_row = true;
      corner->fixed_column = corner->column != 0;
    }
    edits.push_back({formula_.SpanOf(node), WithArea(node, *area)});
  }
  return edits;
}

std::string Rewriter::KeysOf(const Lookup& lookup, uint32_t line) const {
  if (lookup.keys == Lookup::kAll) return Text(lookup.table);
  const Range table = probe_.RangeOf(lookup.table);
  const bool is_column = lookup.keys == Lookup::kFirstColumn;
  const int64_t after = int64_t{line} + 1 - (is_column ? table.columns() : table.rows());
  return Stretched(lookup.table, is_column ? Stretch{0, 0, line, after} : Stretch{line, after})
      .value_or(absl::StrCat("INDEX(", Text(lookup.table), is_column ? ",0," : ",", line + 1,
                             is_column ? ")" : ",0)"));
}

Edits Rewriter::Search(const Lookup& lookup, const std::string& key,
                       const std::string& keys) const {
  if (lookup.keys == Lookup::kAll)
    return {{formula_.SpanOf(lookup.key), key}, {formula_.SpanOf(lookup.table), keys}};
  if (lookup.index == kNoNode || lookup.Order(probe_) != 0) return {};
  const std::string match = absl::StrCat("MATCH(", key, ",", keys, ",0)");
  const bool is_column = lookup.keys == Lookup::kFirstColumn;
  return Replace(lookup.node, absl::StrCat("INDEX(", Text(lookup.table), ",",
                                           is_column ? match : Text(lookup.index), ",",
                                           is_column ? Text(lookup.index) : match, ")"));
}

Edits Rewriter::SplitProduct(NodeIndex factor) const {
  const NodeIndex product = probe_.ParentOf(factor);
  const NodeIndex call = product == kNoNode ? kNoNode : probe_.ParentOf(product);
  if (call == kNoNode || probe_.NameAt(product) != "*" || probe_.NameAt(call) != "SUMPRODUCT")
    return {};
  const absl::Span<const NodeIndex> factors = probe_.OperandsOf(product);
  const NodeIndex rest = factors[factors[0] == factor ? 1 : 0];
  const std::string text = Text(tree_.Grouped(rest));
  return Replace(product, absl::StrCat(formula_.IsTest(rest) ? "--" : "", text, ",", Text(factor)));
}

Edits Rewriter::AddUp(NodeIndex sum) const {
  while (probe_.ParentOf(sum) != kNoNode && probe_.NameAt(probe_.ParentOf(sum)) == "+")
    sum = probe_.ParentOf(sum);
  std::vector<std::string> terms;
  for (NodeIndex node = sum + 1 - tree_[sum].size; node <= sum; ++node) {
    if (probe_.NameAt(node) == "+") continue;
    if (tree_[node].kind != Node::kLeaf || !probe_.OneOf(node)) return {};
    terms.push_back(Text(node));
  }
  return Replace(sum, absl::StrCat("SUM(", absl::StrJoin(terms, ","), ")"));
}

}  // namespace lastmile::audit
