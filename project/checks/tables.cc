// Tables whose own record disagrees with their cells, which Excel answers by removing the table.

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/overseer.h"
#include "engine/text/unicode.h"
#include "project/checks/written.h"
#include "project/codes.h"
#include "project/problems.h"

namespace lastmile {
namespace {

// Writers differ in their line ends.
std::string KeyOfHeading(absl::string_view text) {
  return FoldCase(absl::StrReplaceAll(text, {{"\r\n", "\n"}}));
}

// What a workbook's formulas may rely on. They need not parse, and may hold a reference as text, so
// this goes by their characters, and errs towards yes. Each index is made on first need.
class Uses {
 public:
  explicit Uses(const Document& book) : book_(book) {}

  bool MayName(const std::string& column) {
    return column.find_first_of("[]") != std::string::npos || Words().contains(WordOf(column));
  }

  // Whether a formula may read one of a table's headings.
  bool MayRead(const Sheet& sheet, const Area& headings) {
    if (Words().contains(WordOf("#Headers")) || Words().contains(WordOf("#All"))) return true;
    const auto [entry, is_new] = areas_.try_emplace(sheet.name);
    for (size_t i = 0; is_new && i < book_.sites.size(); ++i) {
      const Site& site = book_.sites[i];
      const bool is_near =
          site.sheet == sheet.name || absl::StrContains(WordOf(site.formula), WordOf(sheet.name));
      // Charts, links, filters and print areas only point at cells.
      const bool only_points = site.role == Site::kLink || site.role == Site::kPointer;
      if (!is_near || only_points) continue;
      for (const WrittenArea& each : AreasIn(site.formula)) entry->second.push_back(each.area);
    }
    return absl::c_any_of(entry->second, [&](const Area& area) { return area.Overlaps(headings); });
  }

 private:
  static std::string WordOf(absl::string_view text) {
    return FoldCase(absl::StripAsciiWhitespace(absl::StrReplaceAll(text, {{"'", ""}, {"@", ""}})));
  }

  // What stands between square brackets, whole and in its parts.
  const absl::flat_hash_set<std::string>& Words() {
    if (words_) return *words_;
    words_.emplace();
    for (const Site& site : book_.sites) {
      if (!absl::StrContains(site.formula, '[')) continue;
      for (const absl::string_view piece : absl::StrSplit(site.formula, absl::ByAnyChar("[]"))) {
        words_->insert(WordOf(piece));
        for (const absl::string_view part : absl::StrSplit(piece, absl::ByAnyChar(",:")))
          words_->insert(WordOf(part));
      }
    }
    return *words_;
  }

  const Document& book_;
  std::optional<absl::flat_hash_set<std::string>> words_;
  absl::flat_hash_map<std::string, std::vector<Area>> areas_;  // By sheet.
};

class TableChecker {
 public:
  TableChecker(const Document& book, const Sheet& sheet, Uses* uses, std::vector<Problem>* problems)
      : book_(book), sheet_(sheet), problems_(*problems), uses_(*uses) {}

  void Check(const SheetTable& table) {
    const std::string place = PlaceOfTable(table.name);
    if (const Wording fault = FaultOfRange(table); !fault.empty() || !table.area) {
      Add(place, table.area ? table.area->Text() : table.name, kTableRange, fault);
      return;
    }
    const Area& area = *table.area;
    if (table.has_headings) CheckHeadings(table, area);
    if (table.has_totals) CheckTotals(table, area);
    if (table.filter) CheckOwnFilter(table, *table.filter, area);
  }

  void CheckFilter(const Filter& filter) {
    const std::string place = PlaceOfFilter(sheet_.name);
    const std::optional<Area> area = Area::Parse(filter.cells);
    if (!area) {
      if (!filter.cells.empty())
        Add(place, filter.cells, kBadFilter,
            Say("bad-filter.range", "A filter's range must be cells, as A1:D9 is"));
      return;
    }
    for (const SheetTable& table : sheet_.tables) {
      if (Oversight::Halted()) break;
      if (!table.area || !table.area->Overlaps(*area)) continue;
      Problem& problem =
          Add(place, filter.cells, kBadFilter,
              Say("bad-filter.over-table",
                  "The sheet's filter cannot lie over the table {table}, which has its own",
                  {{"table", table.name}}));
      const bool is_spare =
          table.filter && !filter.is_in_use && area->first.row == table.area->first.row &&
          area->first.column == table.area->first.column &&
          area->last.column == table.area->last.column && area->last.row <= table.area->last.row;
      problem.fixes = {{"", {}, 0, is_spare ? kCertainFix : kLikelyFix, is_spare}};
      problem.holding = Holding::kNotAtAll;
      return;
    }
  }

 private:
  Problem& Add(std::string place, std::string text, const char* code, Wording message) {
    return problems_.emplace_back(
        ProblemWith(std::move(place), std::move(text), code, std::move(message)));
  }

  Wording FaultOfRange(const SheetTable& table) const {
    if (!table.area)
      return Say("table-range.not-cells", "A table's range must be cells, as A1:D9 is");
    if (table.area->columns() != table.columns.size())
      return Say("table-range.columns",
                 "The table has {columns} columns, but its range has {actual}",
                 {{"columns", table.columns.size()}, {"actual", table.area->columns()}});
    if (table.area->rows() <= (table.has_headings ? 1U : 0U) + (table.has_totals ? 1U : 0U))
      return Say("table-range.no-data",
                 "A table needs at least one row of data, which may be empty");
    for (const SheetTable* other = sheet_.tables.data(); other != &table; ++other) {
      if (other->area && other->area->Overlaps(*table.area))
        return Say("table-range.overlap", "The table overlaps the table {table}",
                   {{"table", other->name}});
    }
    return {};
  }

  std::string TextOf(const Cell& cell) const {
    if (cell.type == Cell::kLogical) return cell.number != 0 ? "TRUE" : "FALSE";
    return cell.type == Cell::kNumber ? absl::StrFormat("%.15g", cell.number)
                                      : std::string(book_.grid.TextOf(cell));
  }

  void CheckHeadings(const SheetTable& table, const Area& area) {
    absl::flat_hash_set<std::string> names;
    // How many columns have each text as their heading, or as their name.
    absl::flat_hash_map<std::string, size_t> claims;
    for (size_t i = 0; i < table.columns.size(); ++i) {
      ++claims[KeyOfHeading(table.columns[i].name)];
      if (const Cell* cell = sheet_.At(area.first.row, area.first.column + static_cast<int64_t>(i)))
        ++claims[KeyOfHeading(TextOf(*cell))];
    }
    std::optional<bool> is_read;
    for (size_t i = 0; i < table.columns.size(); ++i) {
      if (Oversight::Halted()) break;
      const std::string& name = table.columns[i].name;
      const uint32_t column = area.first.column + i;
      const Cell* cell = sheet_.At(area.first.row, column);
      const std::string text = cell == nullptr ? "" : TextOf(*cell);
      const auto add = [&](const std::string& shown, const Wording& message) -> Problem& {
        return Add(PlaceOf(sheet_.name, area.first.row, column), shown, kTableHeading, message);
      };
      const bool agrees = KeyOfHeading(text) == KeyOfHeading(name);
      if (!names.insert(KeyOfHeading(name)).second) {
        add(name, Say("table-heading.twice", "The table {table} has two columns of this name",
                      {{"table", table.name}}));
      } else if (cell != nullptr && cell->has_formula()) {
        add(book_.FormulaOf(*cell), Say("table-heading.formula",
                                        "A table's heading must be text, and cannot be a formula"));
      } else if (cell == nullptr || text.empty()) {
        add(name, Say("table-heading.empty",
                      "This heading is empty, but the table {table} has a name for its column",
                      {{"table", table.name}}));
      } else if (cell->type != Cell::kText) {
        // The number of a date or a share is not what its reader sees, and a look-up finds no text
        // for a number.
        if (!is_read)
          is_read = uses_.MayRead(sheet_, {area.first, {area.last.column, area.first.row}, true});
        // Under a text it may be data, in a range that starts a row too low.
        const bool is_data = sheet_.At(int64_t{area.first.row} - 1, column) != nullptr;
        const bool is_safe = !is_data && agrees && !absl::StrContains(text, '.') && !*is_read;
        Problem& problem =
            add(text, Say("table-heading.not-text", "A table's heading must be stored as text"));
        problem.fixes = {Replacing(problem, name, is_safe ? kCertainFix : kLikelyFix, is_safe)};
        if (agrees) problem.holding = Holding::kAsText;
      } else if (!agrees) {
        Rename(table, i, text, claims[KeyOfHeading(text)] == 1);
      }
    }
  }

  // The heading is what its reader sees, so the column takes its name unless a formula needs the
  // old.
  void Rename(const SheetTable& table, size_t column, const std::string& heading, bool is_unique) {
    const std::string& name = table.columns[column].name;
    Problem& problem =
        Add(PlaceOfName(table.name, column), name, kTableHeading,
            Say("table-heading.differs",
                "A table's column must have the name in its heading, which is '{heading}'",
                {{"heading", Excerpt(heading)}}));
    const bool is_free = !uses_.MayName(name);
    if (is_unique)
      problem.fixes = {Replacing(problem, heading, is_free ? kCertainFix : kUnlikelyFix, is_free)};
  }

  void CheckTotals(const SheetTable& table, const Area& area) {
    for (size_t i = 0; i < table.columns.size(); ++i) {
      const SheetTable::Column& column = table.columns[i];
      const uint32_t place = area.first.column + i;
      const Cell* cell = sheet_.At(area.last.row, place);
      const bool lacks_total = column.has_total && (cell == nullptr || !cell->has_formula());
      const bool lacks_label = !column.totals_label.empty() &&
                               (cell == nullptr || cell->has_formula() ||
                                KeyOfHeading(TextOf(*cell)) != KeyOfHeading(column.totals_label));
      if (!lacks_total && !lacks_label) continue;
      Add(PlaceOf(sheet_.name, area.last.row, place), column.name, kTableTotals,
          lacks_total
              ? Say("table-totals.no-formula",
                    "The table {table} gives this column a total, but its cell has no formula",
                    {{"table", table.name}})
              : Say("table-totals.label",
                    "The table {table} says that this cell holds the text '{label}'",
                    {{"table", table.name}, {"label", Excerpt(column.totals_label)}}))
          .severity = Severity::kWarning;
    }
  }

  void CheckOwnFilter(const SheetTable& table, const Filter& filter, Area area) {
    const std::string place = PlaceOfFilter(PlaceOfTable(table.name));
    if (!table.has_headings) {
      Problem& problem =
          Add(place, filter.cells, kBadFilter,
              Say("bad-filter.no-headings", "A table with no headings cannot have a filter"));
      problem.fixes = {{"", {}, 0, kCertainFix, true}};
      problem.holding = Holding::kNotAtAll;
      return;
    }
    area.last.row = table.Body().last.row;
    const std::optional<Area> given = Area::Parse(filter.cells);
    if (filter.cells.empty() ||
        (given && given->first.row == area.first.row && given->last.row <= area.last.row &&
         given->first.column == area.first.column && given->last.column <= area.last.column))
      return;
    Problem& problem = Add(
        place, filter.cells, kBadFilter,
        Say("bad-filter.outside", "A table's filter can lie only over its headings and its data"));
    problem.fixes = {Replacing(problem, area.Text(), kCertainFix, true)};
  }

  const Document& book_;
  const Sheet& sheet_;
  std::vector<Problem>& problems_;
  Uses& uses_;
};

}  // namespace

std::vector<Problem> FindTableProblems(const Document& book) {
  std::vector<Problem> problems;
  Uses uses(book);
  for (const Sheet& sheet : book.grid.sheets) {
    TableChecker checker(book, sheet, &uses, &problems);
    for (const SheetTable& table : sheet.tables) {
      if (!Oversight::Halted()) checker.Check(table);
    }
    if (sheet.filter) checker.CheckFilter(*sheet.filter);
  }
  return problems;
}

}  // namespace lastmile
