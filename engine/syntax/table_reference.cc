#include "engine/syntax/table_reference.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// The first of `marks` in the span that is not escaped, or else its end.
uint32_t FindMark(absl::string_view text, Span span, absl::string_view marks) {
  while (span.start < span.end && !absl::StrContains(marks, text[span.start]))
    span.start += text[span.start] == '\'' ? 2 : 1;
  return std::min(span.start, span.end);
}

// As the pack names it, in whatever locale it is written.
std::string PartAt(const Parsed& formula, Span part) {
  std::string folded = FoldCase(part.In(formula.source.text));
  const auto& own = formula.names().translation().by_term;
  const auto term = own.find(folded);
  if (term == own.end()) return folded;
  return FoldCase(formula.language().translations[0].terms[term->second]);
}

}  // namespace

std::optional<TableReference> TableReference::At(const Parsed& formula, NodeIndex node) {
  const Node& at = formula.tree()[node];
  const Token& token = formula.TokenOf(node);
  const std::string& text = formula.source.shadow;
  if (at.kind > Node::kMember || token.declares || text[token.span.start] != '[' ||
      formula.language().family != LanguageFamily::kGrid ||
      formula.language().terminals[token.terminal].names != NameKind::kMember)
    return std::nullopt;

  TableReference reference;
  reference.table = at.kind == Node::kMember ? at.first_child : kNoNode;
  reference.inside = {token.span.start + 1,
                      static_cast<uint32_t>(text.rfind(']', token.span.end - 1))};
  Span rest = reference.inside;
  const bool has_items = FindMark(text, rest, "[") < rest.end;
  while (has_items && absl::ascii_isspace(text[rest.start])) ++rest.start;
  reference.has_at = text[rest.start] == '@';
  if (reference.has_at) ++rest.start;
  const auto add = [&](Span item) {
    if (item.size() > 0)
      (text[item.start] == '#' ? reference.parts : reference.columns).push_back(item);
  };
  if (!has_items) add(rest);
  while (has_items && rest.start < rest.end) {
    if (absl::ascii_isspace(text[rest.start])) {
      ++rest.start;
      continue;
    }
    const bool is_bracketed = text[rest.start] == '[';
    if (is_bracketed) ++rest.start;
    const uint32_t end = FindMark(text, rest, is_bracketed ? "]" : ",:");
    Span item = {rest.start, end};
    while (!is_bracketed && item.size() > 0 && absl::ascii_isspace(text[item.end - 1])) --item.end;
    add(item);
    rest.start = end + 1;
  }
  const std::string part = reference.parts.size() == 1 ? PartAt(formula, reference.parts[0]) : "";
  const auto is_part = [&](const std::string& name) {
    return !part.empty() && part == FoldCase(name);
  };
  const Storage& storage = formula.language().storage;
  reference.is_in_row = reference.has_at || is_part(storage.this_row);
  reference.is_one_row = reference.is_in_row || absl::c_any_of(storage.single_rows, is_part);
  return reference;
}

std::string EscapeColumn(absl::string_view name) {
  return absl::StrReplaceAll(name,
                             {{"'", "''"}, {"[", "'["}, {"]", "']"}, {"#", "'#"}, {"@", "'@"}});
}

std::string UnescapeColumn(absl::string_view written) {
  std::string name;
  for (size_t at = 0; at < written.size(); ++at) {
    if (written[at] == '\'' && at + 1 < written.size()) ++at;
    name += written[at];
  }
  return name;
}

std::optional<uint32_t> TableMeant(const Parsed& formula, const TableReference& reference) {
  const SymbolIndex& symbols = formula.names().symbols();
  if (reference.table != kNoNode) return symbols.FindTable(formula.NameAt(reference.table));
  if (!formula.names().own_table().empty()) return symbols.FindTable(formula.names().own_table());
  if (reference.columns.empty()) return std::nullopt;
  std::optional<uint32_t> only;
  for (const uint32_t member :
       symbols.MembersNamed(UnescapeColumn(reference.columns[0].In(formula.source.text)))) {
    const uint32_t owner = symbols.symbol(member).owner.value_or(member);
    if (symbols.symbol(owner).kind == Symbol::kSheet) continue;
    if (only) return std::nullopt;
    only = owner;
  }
  return only;
}

std::optional<Area> AreaOfColumns(const Parsed& formula, const TableReference& reference) {
  const SymbolIndex& symbols = formula.names().symbols();
  const std::optional<uint32_t> table = TableMeant(formula, reference);
  if (!table) return std::nullopt;
  const absl::string_view cells = symbols.symbol(*table).refers_to;
  std::optional<Area> area = Area::Parse(cells.substr(cells.rfind('!') + 1));
  if (!area || reference.columns.empty()) return area;
  const auto find = [&](Span column) {
    return symbols.Find(*table, UnescapeColumn(column.In(formula.source.text)));
  };
  const std::optional<uint32_t> first = find(reference.columns.front());
  const std::optional<uint32_t> last = find(reference.columns.back());
  if (!first || !last) return std::nullopt;
  // A table that knows its cells has its columns straight after it, in their order.
  area->last.column = area->first.column + std::max(*first, *last) - *table - 1;
  area->first.column += std::min(*first, *last) - *table - 1;
  return area;
}

}  // namespace lastmile
