// References to what a table does not have, and references to a table where none is allowed.

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/checks/computed.h"
#include "engine/syntax/table_reference.h"

namespace lastmile {
namespace {

// Calls `take` with each reference to a table that the context has.
template <typename Take>
void ForEachKnownTable(const Formula& formula, Take take) {
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    const std::optional<TableReference> reference = TableReference::At(formula, node);
    if (!reference) continue;
    if (const std::optional<uint32_t> table = TableMeant(formula, *reference))
      take(*reference, *table);
  }
}

// The cells that a reference stands for in the request's cell, written so that they move with it.
std::optional<std::string> AsCells(const Formula& formula, const TableReference& reference) {
  const Request& request = formula.setting().request();
  const std::optional<uint32_t> table = TableMeant(formula, reference);
  std::optional<Area> area = AreaOfColumns(formula, reference);
  if (!table || !area ||
      reference.parts.size() > (reference.is_in_row && !reference.has_at ? 1 : 0))
    return std::nullopt;
  if (reference.is_in_row) {
    const std::optional<Area> own = Area::Parse(request.cell);
    if (!own) return std::nullopt;
    area->first.row = area->last.row = own->first.row;
    area->first.fixed_row = area->last.fixed_row = false;
    area->is_range = area->columns() > 1;
  }
  const std::string& cells = formula.names().symbols().symbol(*table).refers_to;
  const std::string sheet = cells.substr(0, cells.rfind('!') + 1);
  const std::string own = absl::StrReplaceAll(request.sheet, {{"'", "''"}});
  const bool is_near = sheet == own + "!" || sheet == absl::StrCat("'", own, "'!");
  return absl::StrCat(is_near ? "" : sheet, area->Text());
}

}  // namespace

// A lone column with a plain name is looked up with the other names, and is a fault.
void FindUnknownColumns(const Formula& formula, const Check& check,
                        std::vector<RawFinding>* found) {
  const SymbolIndex& symbols = formula.names().symbols();
  if (!symbols.complete()) return;
  ForEachKnownTable(formula, [&](const TableReference& reference, uint32_t table) {
    for (const Span column : reference.columns) {
      const std::string name = UnescapeColumn(column.In(formula.source.text));
      if (!symbols.HasNames(table) || symbols.Find(table, name)) continue;
      RawFinding finding{&check, column, {symbols.symbol(table).name, name}};
      const std::vector<Speller::Match> like = symbols.Like(table, name);
      for (const Speller::Match& match : like) {
        finding.fixes.push_back(
            {.edits = {{column, EscapeColumn(match.name)}},
             .confidence = kColumnConfidence / static_cast<double>(like.size())});
      }
      // Then all that it lacks is its escapes.
      if (const absl::string_view written = column.In(formula.source.text);
          symbols.Find(table, written)) {
        finding.fixes = {{.edits = {{column, EscapeColumn(written)}},
                          .confidence = kStoredConfidence,
                          .safe = true}};
      }
      found->push_back(std::move(finding));
    }
  });
}

void FindMissingTableRows(const Formula& formula, const Check& check,
                          std::vector<RawFinding>* found) {
  ForEachKnownTable(formula, [&](const TableReference& reference, uint32_t index) {
    const Symbol& table = formula.names().symbols().symbol(index);
    // With the data beside it, what is missing is left out.
    if (reference.parts.size() != 1) return;
    const absl::string_view part = reference.parts[0].In(formula.source.text);
    if (absl::c_any_of(table.missing_parts, [&](const std::string& missing) {
          return absl::EqualsIgnoreCase(missing, part);
        }))
      found->push_back({&check, reference.parts[0], {table.name, std::string(part)}});
  });
}

void FindRowsOutsideTables(const Formula& formula, const Check& check,
                           std::vector<RawFinding>* found) {
  const std::optional<Area> cell = Area::Parse(formula.setting().request().cell);
  if (!cell) return;
  const Area row = {{0, cell->first.row}, {0, cell->first.row}};
  const size_t earlier = found->size();
  ForEachKnownTable(formula, [&](const TableReference& reference, uint32_t table) {
    const std::optional<Area> rows = AreaOfColumns(formula, reference);
    if (reference.is_in_row && rows && !rows->Overlaps(row) && found->size() == earlier)
      found->push_back({&check, reference.inside, {formula.names().symbols().symbol(table).name}});
  });
}

// One finding stands for all, as the formula is refused while any is left. The check's function is
// that which makes a reference of text.
void FindTablesInRules(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  if (!formula.names().form().without_tables || check.functions.empty()) return;
  const SymbolIndex& symbols = formula.names().symbols();
  std::optional<Span> first;
  Proposal by_cells{.edits = {}, .confidence = kTableCellsConfidence};
  Proposal by_text{.edits = {}, .confidence = kTableTextConfidence};
  bool has_cells = true;
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    std::optional<TableReference> reference = TableReference::At(formula, node);
    if (!reference && formula.tree()[node].kind == Node::kLeaf && !formula.IsOwner(node) &&
        formula.FactsOf(node).meaning == Meaning::kSymbol &&
        symbols.FindTable(formula.NameAt(node)))
      reference = TableReference{.table = node};
    if (!reference) continue;
    const Span span = formula.SpanOf(node);
    if (!first) first = span;
    const std::optional<std::string> cells = AsCells(formula, *reference);
    has_cells &= cells.has_value();
    by_cells.edits.push_back({span, cells.value_or("")});
    // A whole column's text follows the table as it grows, but a row's cell needs no such help.
    const std::optional<uint32_t> table = TableMeant(formula, *reference);
    const std::string text =
        absl::StrCat(reference->table == kNoNode && table ? symbols.symbol(*table).name : "",
                     formula.TextOf(node));
    by_text.edits.push_back(
        {span, reference->is_in_row && cells
                   ? *cells
                   : absl::StrCat(formula.names().FunctionName(check.functions[0]), "(\"",
                                  absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\")")});
  }
  if (!first) return;
  found->push_back({&check, *first, {std::string(first->In(formula.source.text))}, {by_text}});
  if (has_cells) found->back().fixes.push_back(by_cells);
}

}  // namespace lastmile
