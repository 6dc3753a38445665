#include "project/cell_problems.h"

#include "absl/algorithm/container.h"
#include "calc/cells/book.h"
#include "calc/values/decimal.h"
#include "project/problems.h"

namespace lastmile {

Problem ProblemAt(const Document& book, uint16_t sheet, const Cell& cell, const char* code,
                  Wording message) {
  Problem problem = ProblemWith(PlaceOf(book.grid.sheets[sheet].name, cell.row, cell.column),
                                cell.has_formula()       ? book.FormulaOf(cell)
                                : cell.is_typed_number() ? calc::NumberText(cell.number)
                                                         : std::string(book.grid.TextOf(cell)),
                                code, std::move(message));
  problem.severity = Severity::kWarning;
  problem.site = cell.site;
  problem.writable = cell.has_formula();
  problem.cell = CellRange{sheet, {{cell.column, cell.row}, {cell.column, cell.row}}};
  problem.cells = {*problem.cell};
  return problem;
}

std::vector<CellRange> RangesOf(std::vector<calc::Place> places) {
  absl::c_sort(places, calc::ComesBefore);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  std::vector<calc::Rect> all;
  // By sheet, top and bottom: the last that has those.
  absl::flat_hash_map<std::tuple<uint16_t, uint32_t, uint32_t>, size_t> open;
  for (size_t i = 0; i < places.size();) {
    calc::Rect run = calc::Rect::Of(places[i]);
    while (++i < places.size() && places[i] == calc::Place{run.sheet, run.left, run.bottom + 1})
      ++run.bottom;
    const auto [last, is_new] = open.try_emplace({run.sheet, run.top, run.bottom}, all.size());
    if (!is_new && all[last->second].right + 1 == run.left) {
      ++all[last->second].right;
    } else {
      last->second = all.size();
      all.push_back(run);
    }
  }
  absl::c_sort(all,
               [](const calc::Rect& a, const calc::Rect& b) { return a.corner() < b.corner(); });
  std::vector<CellRange> ranges;
  ranges.reserve(all.size());
  for (const calc::Rect& cells : all) ranges.push_back({cells.sheet, cells.area()});
  return ranges;
}

std::string PlaceOf(const Grid& grid, const CellRange& range) {
  return PlaceOf(grid.sheets[range.sheet].name, range.area.Text());
}

std::vector<calc::Place> PlacesIn(const std::vector<CellRange>& ranges) {
  std::vector<calc::Place> places;
  for (const auto& [sheet, area] : ranges) {
    for (uint32_t column = area.first.column; column <= area.last.column; ++column) {
      for (uint32_t row = area.first.row; row <= area.last.row; ++row)
        places.push_back({static_cast<uint16_t>(sheet), static_cast<uint16_t>(column), row});
    }
  }
  return places;
}

void CellProblems::Add(const Found& found) {
  const Cell& cell = *found.cell;
  const uint32_t site = cell.has_formula() ? cell.site : found.kin;
  const auto [known, is_new] = by_fill_.try_emplace(
      {found.code, site, cell.has_formula(), found.fixed.empty() ? 0 : found.confidence},
      all_.size());
  if (is_new) {
    Problem& problem =
        all_.emplace_back(Gathered{ProblemAt(book_, found.sheet, cell, found.code, found.message)})
            .problem;
    problem.site = site;
    problem.detail = found.detail;
    if (found.span.size() > 0) problem.span = found.span;
    if (!found.fixed.empty()) {
      problem.fixes = {Replacing(problem, found.fixed, found.confidence, false)};
      Reword(&problem.fixes[0].edits.front(), found.advice);
    }
  }
  Gathered& own = all_[known->second];
  const calc::Place place = {found.sheet, cell.column, cell.row};
  own.cells.push_back(place);
  if (found.fixed.empty()) return;
  own.has_shared |= cell.kind == Cell::kShared;
  std::vector<Refill>& refills = own.problem.refills;
  if (refills.empty() || refills.back().TextAt({cell.column, cell.row}) != found.fixed) {
    refills.push_back({site, {cell.column, cell.row}, found.fixed});
    own.refilled.emplace_back();
  }
  own.refilled.back().push_back(place);
}

std::vector<Problem> CellProblems::Finish() && {
  std::vector<Problem> problems;
  for (Gathered& each : all_) {
    Problem& problem = problems.emplace_back(std::move(each.problem));
    problem.count = each.cells.size();
    problem.cells = RangesOf(std::move(each.cells));
    // Cells that share their formula in the file can only change together.
    problem.writable &=
        !each.has_shared || each.refilled[0].size() == book_.sites[problem.site].count;
    for (size_t i = 0; i < each.refilled.size(); ++i)
      problem.refills[i].cells = RangesOf(std::move(each.refilled[i]));
  }
  return problems;
}

}  // namespace lastmile
