#include "calc/program/resolver.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "calc/values/text.h"
#include "calc/values/why_unknown.h"
#include "engine/syntax/leaves.h"

namespace lastmile::calc {
namespace {

Reference Fixed(const Rect& cells) {
  return {{{cells.left, cells.top, true, true}, {cells.right, cells.bottom, true, true}, true},
          cells.sheet};
}

// Its rows for a part such as "#Totals", or nothing if it lacks them.
std::optional<Rect> PartOf(const Book::Table& table, absl::string_view part) {
  Rect rows = table.cells;
  if (SameText(part, "#All")) return rows;
  if (SameText(part, "#Headers"))
    return table.has_headings ? std::optional(rows.Part(0, 0, 1, rows.columns())) : std::nullopt;
  if (SameText(part, "#Totals")) {
    rows.top = rows.bottom;
    return table.has_totals ? std::optional(rows) : std::nullopt;
  }
  rows.top += table.has_headings ? 1 : 0;
  rows.bottom -= table.has_totals ? 1 : 0;
  return rows.top <= rows.bottom ? std::optional(rows) : std::nullopt;
}

}  // namespace

Resolver::Resolver(const Book& book) : book_(book) {
  for (uint32_t index = 0; index < book.names.size(); ++index) {
    const Book::Name& name = book.names[index];
    names_.try_emplace({name.sheet ? *name.sheet : -1, ToLower(name.name)}, index);
  }
  for (const Book::Table& table : book.tables) tables_.try_emplace(ToLower(table.name), &table);
}

const Book::Table* Resolver::FindTable(absl::string_view name) const {
  const auto found = tables_.find(ToLower(name));
  return found == tables_.end() ? nullptr : found->second;
}

Resolver::Meant Resolver::SheetsOf(absl::string_view prefix) const {
  absl::ConsumeSuffix(&prefix, "!");
  std::string names(prefix);
  if (absl::ConsumePrefix(&prefix, "'") && absl::ConsumeSuffix(&prefix, "'"))
    names = absl::StrReplaceAll(prefix, {{"''", "'"}});
  if (names.empty() || names == "[0]") return Reference();
  if (absl::StrContains(names, '[')) return Value::Unknown(why::kOtherWorkbook);
  const size_t colon = names.find(':');
  const std::optional<uint16_t> first = book_.FindSheet(names.substr(0, colon));
  const std::optional<uint16_t> last = book_.FindSheet(names.substr(colon + 1));
  // Excel takes a sheet that is not there for another workbook, and asks where that is.
  if (!first || !last) return Value(Error::kRef);
  return Reference{
      {}, std::min(*first, *last), static_cast<uint16_t>(std::abs(*last - *first) + 1)};
}

Resolver::Meant Resolver::ColumnsOf(const Formula& formula, const TableReference& written,
                                    Place origin) const {
  const Book::Table* table =
      written.table != kNoNode ? FindTable(formula.NameAt(written.table)) : book_.TableAt(origin);
  if (table == nullptr) return Value::Unknown(why::kNoTable);
  std::vector<Rect> rows;
  for (const Span part : written.parts.empty() ? std::vector<Span>(1) : written.parts) {
    if (const std::optional<Rect> own = PartOf(*table, part.In(formula.source.text)))
      rows.push_back(*own);
  }
  if (rows.empty()) return Value(Error::kRef);
  const Rect cells = rows.front().Around(rows.back());
  std::vector<Rect> columns;
  for (const Span column : written.columns) {
    const std::string name = UnescapeColumn(column.In(formula.source.text));
    const size_t index =
        absl::c_find_if(table->columns,
                        [&](const std::string& own) { return SameText(own, name); }) -
        table->columns.begin();
    if (index >= std::min<size_t>(table->columns.size(), cells.columns()))
      return Value::Unknown(why::kNoColumn);
    columns.push_back(cells.Part(0, index, cells.rows(), 1));
  }
  Reference reference = Fixed(columns.empty() ? cells : columns.front().Around(columns.back()));
  reference.is_in_row = written.is_in_row;
  return reference;
}

std::optional<Reference> Resolver::AcrossSheets(const Formula& formula, NodeIndex node) const {
  const Tree& tree = formula.tree();
  if (tree[node].kind != Node::kInfix || tree[node].size != 3 ||
      formula.TokenOf(node).span.In(formula.source.text) != ":" ||
      formula.TokenOf(node - 2).terminal != formula.language().syntax.name ||
      !AreaAt(formula, node - 1))
    return std::nullopt;
  const std::optional<uint16_t> first = book_.FindSheet(formula.TextOf(node - 2));
  Meant last = Resolve(formula, node - 1, {}, std::nullopt);
  Reference* reference = std::get_if<Reference>(&last);
  if (!first || reference == nullptr || reference->sheet == Reference::kOwnSheet)
    return std::nullopt;
  reference->sheets = std::abs(reference->sheet - *first) + 1;
  reference->sheet = std::min(reference->sheet, *first);
  return *reference;
}

Resolver::Meant Resolver::Resolve(const Formula& formula, NodeIndex node, Place origin,
                                  std::optional<uint16_t> sheet) const {
  const Node& at = formula.tree()[node];
  const Token& first = formula.tokens[at.tokens.first];
  const bool has_sheet = formula.language().terminals[first.terminal].names == NameKind::kSheet;
  Meant meant = has_sheet ? SheetsOf(first.span.In(formula.source.text)) : Reference();
  Reference* reference = std::get_if<Reference>(&meant);
  if (reference == nullptr) return meant;
  if (const auto columns = TableReference::At(formula, node))
    return ColumnsOf(formula, *columns, origin);

  const Token& token = formula.TokenOf(node);
  if (token.terminal != formula.language().syntax.name) {
    const std::optional<Area> area = Area::Parse(
        absl::StrReplaceAll(token.span.In(formula.source.text), {{".", ""}, {" ", ""}}));
    if (!area || !IsOnSheet(*area)) return Value::Unknown(why::kInvalid);
    reference->area = *area;
    return meant;
  }
  if (reference->sheet != Reference::kOwnSheet) sheet = reference->sheet;
  const std::string name = ToLower(absl::StripPrefix(formula.NameAt(node), "_xlnm."));
  for (const int owner : {sheet ? *sheet : -1, -1}) {
    if (const auto found = names_.find(std::pair(owner, name)); found != names_.end())
      return NameIndex{found->second};
  }
  const Book::Table* table = FindTable(name);
  if (table == nullptr) return Value(Error::kName);
  const std::optional<Rect> body = PartOf(*table, "");
  return body ? Meant(Fixed(*body)) : Value(Error::kRef);
}

}  // namespace lastmile::calc
