// Finds sums that take all of a line of numbers but its last.
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "project/checks/across_cells.h"
#include "project/codes.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr double kShortSumConfidence = 0.7;

// The range of a formula that is one sum or average of it.
std::optional<WrittenArea> SummedRange(const std::string& formula) {
  static const RE2 kSum(R"((?i)=\+?(?:SUM\(|AVERAGE\(|SUBTOTAL\(\d+, ?)([A-Z$0-9]+:[A-Z$0-9]+)\))");
  std::string range;
  if (!RE2::FullMatch(formula, kSum, &range)) return std::nullopt;
  const std::optional<Area> area = Area::Parse(range);
  if (!area) return std::nullopt;
  const auto end = static_cast<uint32_t>(formula.size() - 1);
  return WrittenArea{{static_cast<uint32_t>(end - range.size()), end}, *area};
}

bool IsTotalOf(const Sheet& sheet, const Area& area, const Cell& cell) {
  double total = 0;
  for (uint32_t row = area.first.row; row <= area.last.row; ++row) {
    for (uint32_t column = area.first.column; column <= area.last.column; ++column) {
      const Cell* each = sheet.At(row, column);
      if (each != nullptr && each->type == Cell::kNumber) total += each->number;
    }
  }
  constexpr double kRounding = 1e-5;
  return total != 0 && std::abs(total - cell.number) <= kRounding * std::abs(total);
}

// The cell just past the area, if it is the last of the area's line and is like the rest.
const Cell* LeftOut(const Sheet& sheet, const Cell& sum, const Area& area) {
  if ((area.rows() == 1) == (area.columns() == 1) || area.first.row == 0 ||
      area.first.column == 0 || area.first.row > area.last.row ||
      area.first.column > area.last.column) {
    return nullptr;
  }
  const Offset along = area.columns() == 1 ? Offset{1, 0} : Offset{0, 1};
  const auto past = [&](int steps) {
    return sheet.At(area.last.row + steps * along.rows, area.last.column + steps * along.columns);
  };
  const Cell* next = past(1);
  if (!AreAlike(next, past(0)) || next == &sum ||
      !(next->has_formula() || next->is_typed_number()) ||
      (past(2) != nullptr && past(2) != &sum)) {
    return nullptr;
  }
  // A running total or a moving average is filled along its line, and is meant to stop short.
  for (const int side : {-1, 1}) {
    const Cell* other = sheet.At(sum.row + side * along.rows, sum.column + side * along.columns);
    if (AreAlike(other, &sum)) return nullptr;
  }
  // Rows mix all sorts of numbers, so there only a sum at the very end is judged.
  if (along.columns == 1 && past(2) != &sum) return nullptr;
  return next->is_typed_number() && IsTotalOf(sheet, area, *next) ? nullptr : next;
}

}  // namespace

std::vector<Problem> FindShortSums(const Document& book) {
  std::vector<std::optional<Area>> areas;
  areas.reserve(book.sites.size());
  for (const Site& site : book.sites) {
    const std::optional<WrittenArea> range = SummedRange(site.formula);
    areas.push_back(range ? std::optional(range->area) : std::nullopt);
  }
  std::vector<Problem> problems;
  absl::flat_hash_map<uint32_t, size_t> by_site;
  const auto inspect = [&](const Sheet& sheet, const Cell& cell, const Area& written) {
    std::optional<Area> area = Shifted(written, book.OffsetOf(cell));
    const Cell* left_out = area ? LeftOut(sheet, cell, *area) : nullptr;
    if (!area || left_out == nullptr) return;
    Problem problem = ProblemAt(book, sheet, cell, kShortSum,
                                absl::StrCat("The range stops one cell short, and leaves out ",
                                             Corner{left_out->column, left_out->row}.Text()));
    problem.span = SummedRange(problem.formula).value_or(WrittenArea()).span;
    area->last.row = left_out->row;
    area->last.column = left_out->column;
    const Edits edits = {{problem.span, area->Text(), kShortSum, "Take in the last cell"}};
    if (const auto [known, is_new] = by_site.emplace(cell.site, problems.size()); !is_new) {
      Problem& first = problems[known->second];
      ++first.count;
      if (problem.writable) first.other_cells.push_back({problem.place, problem.formula, edits});
      return;
    }
    problem.fixes.push_back({ApplyEdits(problem.formula, edits), edits, 0, kShortSumConfidence});
    problems.push_back(std::move(problem));
  };
  for (const Sheet& sheet : book.grid.sheets) {
    for (const auto& [column, cells] : sheet.columns) {
      for (const Cell& cell : cells) {
        if (!cell.has_formula()) continue;
        if (const std::optional<Area>& area = areas[cell.site]) inspect(sheet, cell, *area);
      }
    }
  }
  return problems;
}

}  // namespace lastmile
