// Formulas that a program wrote as the screen shows them, in cells that are not marked to match.

#include <map>

#include "absl/algorithm/container.h"
#include "engine/overseer.h"
#include "engine/stored_formula.h"
#include "engine/text/unicode.h"
#include "project/checks/written.h"
#include "project/codes.h"
#include "project/parallel.h"
#include "project/problems.h"

namespace lastmile {
namespace {

// What the plain cells of one site show.
struct PlainCells {
  std::string first_place;
  std::string first_formula;
  size_t count = 0;
  bool has_value = false;
  bool has_old_array = false;  // Beside them stands one that the mark would make spill.
  bool is_blocked = false;     // One has no room to spill.
  bool is_repeated = false;    // One stands beside another.
  bool is_aligned = true;      // Each has a cell to take from each range.
};

// An old array formula computes arrays too, but does not spill. A library that knows no other kind
// saves a dynamic one so.
bool LacksMark(const Cell& cell, const ArrayUse& use) {
  if (cell.kind == Cell::kOneCellArray) return use.is_modern && use.spills;
  return cell.kind != Cell::kArray && use.need != ArrayUse::kNone;
}

bool IsInLine(const Area& range, const Cell& cell) {
  const Area row = {{0, cell.row}, {0, cell.row}};
  const Area column = {{cell.column, 0}, {cell.column, 0}};
  return (range.rows() == 1 || range.Overlaps(row)) &&
         (range.columns() == 1 || range.Overlaps(column));
}

bool HasRoom(const Sheet& sheet, const Cell& cell, Shape shape) {
  const uint64_t last_row = uint64_t{cell.row} + shape.rows - 1;
  const uint64_t last_column = uint64_t{cell.column} + shape.columns - 1;
  if (last_row > Area::kLastRow || last_column > Area::kLastColumn) return false;
  // What lies further off is not looked at, or a fill of wide results would take too long.
  constexpr int kMostColumns = 64;
  auto column = sheet.columns.find(cell.column);
  for (int seen = 0;
       seen < kMostColumns && column != sheet.columns.end() && column->first <= last_column;
       ++seen, ++column) {
    const uint32_t first_row = cell.row + (column->first == cell.column ? 1 : 0);
    const auto next = absl::c_lower_bound(
        column->second, first_row, [](const Cell& each, uint32_t row) { return each.row < row; });
    if (next != column->second.end() && next->row <= last_row) return false;
  }
  return true;
}

void Note(const Document& book, const Sheet& sheet, const Cell& cell,
          const std::vector<ArrayUse>& uses, PlainCells* cells) {
  const ArrayUse& use = uses[cell.site];
  if (cells->count++ == 0) {
    cells->first_place = PlaceOf(sheet.name, cell.row, cell.column);
    cells->first_formula = book.FormulaOf(cell);
  }
  const bool is_calculated =
      book.grid.history == Grid::kCalculated || book.grid.history == Grid::kExcel;
  cells->has_value |=
      is_calculated && cell.type != Cell::kNoValue && book.grid.TextOf(cell) != "#NAME?";
  if (use.need != ArrayUse::kSure) return;
  const auto is_alike = [&](const Cell* other) {
    return other != nullptr && other->site == cell.site;
  };
  const bool is_repeated = is_alike(sheet.At(cell.row + 1, cell.column)) ||
                           is_alike(sheet.At(cell.row, cell.column + 1));
  cells->is_repeated |= is_repeated;
  cells->is_aligned &= absl::c_all_of(use.intersected, [&](const Area& range) {
    return IsInLine(Shifted(range, book.OffsetOf(cell)).value_or(range), cell);
  });
  if (!use.spills || cells->is_blocked) return;

  // The last of such formulas in a line has room, but is meant as those before it are.
  const Cell* before = use.shape.rows == 1 ? sheet.At(cell.row, int64_t{cell.column} - 1)
                                           : sheet.At(int64_t{cell.row} - 1, cell.column);
  const bool follows = !use.is_modern && before != nullptr && before->has_formula() &&
                       !uses[before->site].is_modern && uses[before->site].spills &&
                       uses[before->site].shape == use.shape;
  // Nothing spills in a table. A result of unknown size likely lies across the line of its fill.
  const bool is_sized = use.shape.known() && use.shape.is_many();
  cells->is_blocked = follows || sheet.TableAt(cell.row, cell.column) != nullptr ||
                      (is_sized ? !HasRoom(sheet, cell, use.shape) : is_repeated && !use.is_modern);
}

// As in =Price*Qty all down a column, which works only in the old style.
bool MeansOldStyle(const Site& site, const ArrayUse& use, const PlainCells& cells) {
  if (use.is_modern || use.intersected.empty() || !cells.is_aligned) return false;
  const bool gives_the_same = !use.reads_own_place && Shifted(site.formula, {1, 1}) == site.formula;
  return cells.is_blocked || (cells.is_repeated && gives_the_same);
}

std::optional<Problem> Judge(const Document& book, size_t index, const ArrayUse& use,
                             const PlainCells& cells) {
  const Site& site = book.sites[index];
  const Grid::History history = book.grid.history;
  const bool is_sure = use.need == ArrayUse::kSure;
  // Where a person may have written the formula, only a need that is sure counts.
  if (cells.count == 0 || (history != Grid::kWritten && !is_sure) ||
      (cells.has_value && (history == Grid::kExcel || !use.is_modern)) ||
      MeansOldStyle(site, use, cells))
    return std::nullopt;
  // The span is that of the site's own text.
  const bool is_at_origin = cells.first_formula == site.formula;
  const Span span =
      is_at_origin ? use.cause : Span{0, static_cast<uint32_t>(cells.first_formula.size())};
  const Phrase phrase =
      !is_sure
          ? Phrase("possible-array", "Excel would mark the cell as a dynamic array, for {part}")
      : cells.is_blocked ? Phrase("unmarked-array.blocked",
                                  "The cell is not marked as a dynamic array, so Excel takes only "
                                  "one value of {part}. Marked, it would have no room to spill")
                         : Phrase("unmarked-array",
                                  "The cell is not marked as a dynamic array, so Excel takes only "
                                  "one value of {part}");
  Problem problem{cells.first_place,
                  cells.first_formula,
                  is_sure ? kUnmarkedArray : kPossibleArray,
                  Severity::kWarning,
                  Say(phrase, {{"part", Excerpt(span.In(cells.first_formula))}}),
                  span};
  const bool is_safe = !cells.is_blocked && !cells.has_value && !cells.has_old_array &&
                       (history == Grid::kWritten || use.is_modern);
  const double unsafe_confidence = cells.is_blocked ? kUnlikelyFix : kLikelyFix;
  problem.fixes = {{problem.formula, {}, 0, is_safe ? kCertainFix : unsafe_confidence, is_safe}};
  problem.count = cells.count;
  problem.site = index;
  problem.origin = Problem::kOfHolding;
  problem.holding = Holding::kAsArray;
  problem.is_quiet = !is_sure;
  return problem;
}

}  // namespace

std::vector<Problem> FindUnmarkedArrays(const Project& project, size_t threads) {
  const Document& book = project.book();
  const auto is_judged = [&](const Site& site) {
    return (site.role == Site::kCell || site.role == Site::kTotal) &&
           site.formula.size() <= kMaxFormulaBytes &&
           !(site.calculates && book.grid.history == Grid::kExcel);
  };
  const auto first = absl::c_find_if(book.sites, is_judged);
  if (first == book.sites.end()) return {};
  const NameExtents names =
      NameExtentsOf(project.language(), project.RequestFor(0, first - book.sites.begin(), ""));
  std::vector<ArrayUse> uses(book.sites.size());
  InParallel(uses.size(), threads, [&](size_t index) {
    if (const Site& site = book.sites[index]; is_judged(site))
      uses[index] = ArraysOf(project.language(), project.RequestFor(0, index, site.formula), names);
  });
  std::map<size_t, PlainCells> by_site;
  for (const Sheet& sheet : book.grid.sheets) {
    for (const auto& [column, cells] : sheet.columns) {
      for (const Cell& cell : cells) {
        if (!cell.has_formula()) continue;
        if (LacksMark(cell, uses[cell.site])) {
          Note(book, sheet, cell, uses, &by_site[cell.site]);
        } else if (cell.kind == Cell::kOneCellArray) {
          by_site[cell.site].has_old_array = true;
        }
      }
    }
  }
  std::vector<Problem> problems;
  for (const auto& [site, cells] : by_site) {
    if (Oversight::Halted()) break;
    if (std::optional<Problem> problem = Judge(book, site, uses[site], cells))
      problems.push_back(*std::move(problem));
  }
  return problems;
}

}  // namespace lastmile
