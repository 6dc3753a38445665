#include "service/files/sheet_view.h"

#include <chrono>
#include <map>
#include <set>

#include "audit/shown.h"
#include "engine/overseer.h"
#include "engine/text/unicode.h"
#include "project/cell_problems.h"
#include "project/values/book_of.h"
#include "project/values/value_problems.h"
#include "service/files/spread.h"

namespace lastmile {
namespace {

// The sheets of a file share the cells, so that a view is a few megabytes at the very most.
constexpr size_t kMostViewedCells = 12'000;
constexpr size_t kMostViewedSheets = 40;
constexpr size_t kMostViewedRows = 300;
constexpr size_t kMostViewedColumns = 40;
// A sheet that is no larger is shown whole. Otherwise so much is shown around each cell that
// matters.
constexpr size_t kRowsShownWhole = 60;
constexpr size_t kColumnsShownWhole = 26;
constexpr uint32_t kLinesAround = 3;
constexpr size_t kMostViewedRanges = 50;
constexpr size_t kLongestViewedValue = 100;
constexpr size_t kLongestViewedFormula = 300;
// What is not calculated by then shows its stored value, or else its formula.
constexpr std::chrono::seconds kTimeForView{2};

// Chooses the rows of a sheet, or its columns.
class Lines {
 public:
  // Those that are wanted first are the last to be left out.
  void Want(uint32_t line) {
    if (seen_.insert(line).second) wanted_.push_back(line);
  }

  // The sheet's cells lie from `first` to `last`.
  std::vector<uint32_t> Choose(uint32_t first, uint32_t last, size_t whole, size_t most) const {
    std::set<uint32_t> chosen;
    const auto add = [&](int64_t line) {
      if (line >= 1 && chosen.size() < most) chosen.insert(static_cast<uint32_t>(line));
    };
    add(first);  // It most likely has the headings.
    add(last);   // A gap before it tells that the sheet goes on.
    for (const uint32_t line : wanted_) add(line);
    for (int64_t distance = 1; distance <= kLinesAround; ++distance) {
      add(std::min<int64_t>(first + distance, last));
      for (const uint32_t line : wanted_) {
        add(line - distance);
        add(std::min<int64_t>(line + distance, std::max(last, line)));
      }
    }
    if (last <= whole) {
      for (uint32_t line = 1; line <= last; ++line) add(line);
    }
    return {chosen.begin(), chosen.end()};
  }

 private:
  std::vector<uint32_t> wanted_;
  std::set<uint32_t> seen_;
};

struct WantedLines {
  Lines rows;
  Lines columns;
};

CellValue ShownUnlessBlank(const calc::Value& value) {
  return value.is_blank() ? CellValue() : audit::ShownValue(value);
}

// The problems were found in our values, and so those are shown before the ones in the file.
class SheetViewer {
 public:
  SheetViewer(const Project& project, bool may_calculate)
      : book_(project.book()),
        calculation_(may_calculate ? CalculateToCheck(project, kTimeForView) : std::nullopt) {}

  SheetView View(uint16_t index, const WantedLines& wanted, size_t most_cells) const {
    const Sheet& sheet = book_.grid.sheets[index];
    SheetView view{sheet.name};
    const calc::Rect used = UsedCellsOf(sheet);
    view.columns =
        wanted.columns.Choose(used.left, used.right, kColumnsShownWhole, kMostViewedColumns);
    view.rows = wanted.rows.Choose(used.top, used.bottom, kRowsShownWhole,
                                   std::min(kMostViewedRows, most_cells / view.columns.size()));
    for (const uint32_t row : view.rows) {
      for (const uint32_t column : view.columns) {
        CellView cell = ViewCell({index, static_cast<uint16_t>(column), row});
        if (!cell.value.empty() || !cell.formula.empty()) view.cells.push_back(std::move(cell));
      }
    }
    return view;
  }

 private:
  static calc::Rect UsedCellsOf(const Sheet& sheet) {
    std::optional<calc::Rect> used;
    for (const auto& [column, cells] : sheet.columns) {
      if (cells.empty()) continue;
      const calc::Rect own = {0, cells[0].column, cells[0].column, cells[0].row, cells.back().row};
      used = own.Around(used.value_or(own));
    }
    return used.value_or(calc::Rect{0, 1, 1, 1, 1});
  }

  CellView ViewCell(calc::Place place) const {
    const Cell* cell = book_.grid.sheets[place.sheet].At(place.row, place.column);
    const bool has_formula = cell != nullptr && cell->has_formula();
    CellValue value;
    if (calculation_ && calc::IsOnSheet(calc::Rect::Of(place).area()))
      value = ShownUnlessBlank(calculation_->At(place));
    // What a program stores with its formulas is only a placeholder.
    if (value.type == CellValue::kUnknown && cell != nullptr &&
        !(has_formula && book_.grid.history == Grid::kWritten))
      value = ShownUnlessBlank(StoredValueOf(book_.grid, *cell));
    value.shown = Excerpt(value.shown, kLongestViewedValue);
    return {place.row, place.column, Written(value),
            has_formula ? Excerpt(book_.FormulaOf(*cell), kLongestViewedFormula) : ""};
  }

  const Document& book_;
  const std::optional<calc::Calculation> calculation_;
};

std::string PlaceIn(const Grid& grid, calc::Place place) {
  return PlaceOf(grid.sheets[place.sheet].name, place.row, place.column);
}

absl::Span<const CellRange> Viewed(absl::Span<const CellRange> ranges) {
  return ranges.subspan(0, kMostViewedRanges);
}

ProblemView ViewProblem(const Grid& grid, const Problem& problem, absl::Span<const Hop> hops) {
  ProblemView view;
  if (const std::optional<calc::Place> cause = CauseOf(problem)) view.cause = PlaceIn(grid, *cause);
  for (const CellRange& range : Viewed(problem.cells)) view.cells.push_back(PlaceOf(grid, range));
  for (const CellRange& range : Viewed(problem.spoiled))
    view.spoiled.push_back(PlaceOf(grid, range));
  for (const Hop& hop : hops)
    view.steps.push_back({PlaceIn(grid, hop.source), PlaceIn(grid, hop.target)});
  return view;
}

}  // namespace

FileView ViewOf(const Project& project, absl::Span<const Problem> problems, bool may_calculate) {
  FileView view;
  std::map<uint32_t, WantedLines> wanted;  // By sheet.
  const auto want = [&](uint32_t sheet, uint32_t row, uint32_t column) {
    if (wanted.size() == kMostViewedSheets && !wanted.contains(sheet)) return;
    wanted[sheet].rows.Want(row);
    wanted[sheet].columns.Want(column);
  };
  // First each problem's own cell, then the paths, and then the ends of its ranges and what it
  // reads.
  for (const Problem& problem : problems) {
    if (const std::optional<CellRange>& cell = problem.cell; cell && !problem.is_known)
      want(cell->sheet, cell->area.first.row, cell->area.first.column);
  }
  for (const Problem& problem : problems) {
    ProblemView& own = view.problems.emplace_back();
    if (problem.is_known || Oversight::Halted()) continue;
    const std::vector<Hop> hops = SpreadOf(project, problem);
    own = ViewProblem(project.book().grid, problem, hops);
    for (const Hop& hop : hops) {
      for (const calc::Place end : {hop.source, hop.target}) want(end.sheet, end.row, end.column);
    }
  }
  for (const Problem& problem : problems) {
    if (problem.is_known || Oversight::Halted()) continue;
    for (const auto ranges : {Viewed(problem.cells), Viewed(problem.spoiled)}) {
      for (const auto& [sheet, area] : ranges) {
        for (const Corner& end : {area.first, area.last}) want(sheet, end.row, end.column);
      }
    }
    for (const calc::Place input : InputsOf(project, problem))
      want(input.sheet, input.row, input.column);
  }
  if (wanted.empty()) return view;
  const SheetViewer viewer(project, may_calculate);
  for (const auto& [sheet, lines] : wanted) {
    view.sheets.push_back(
        viewer.View(static_cast<uint16_t>(sheet), lines, kMostViewedCells / wanted.size()));
  }
  return view;
}

}  // namespace lastmile
