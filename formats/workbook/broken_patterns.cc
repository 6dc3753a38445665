// Finds cells that differ from the one formula that is filled on both sides of them.
#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "formats/codes.h"
#include "formats/workbook/grid.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// The odd cell may well be meant.
constexpr double kPatternConfidence = 0.6;

bool IsAlike(const Cell* a, const Cell* b) {
  return a != nullptr && b != nullptr && a->kind == b->kind &&
         (a->kind != Cell::kFormula || a->site == b->site);
}

std::string WithoutReferences(const std::string& formula) {
  Edits edits;
  for (const Reference& reference : FindReferences(formula))
    edits.push_back({reference.span, "", "", ""});
  return ApplyEdits(formula, edits);
}

std::optional<Problem> Inspect(const Grid& grid, const Sheet& sheet, const Cell& cell,
                               Offset along) {
  const auto at = [&](int steps) {
    return sheet.At(cell.row + steps * along.rows, cell.column + steps * along.columns);
  };
  const auto beside = [&](int steps) {
    return sheet.At(cell.row + steps * along.columns, cell.column + steps * along.rows);
  };
  const Cell* before = at(-1);
  if (before == nullptr || before->kind != Cell::kFormula || IsAlike(before, &cell) ||
      !IsAlike(before, at(1)))
    return std::nullopt;
  // Rows that take turns are a pattern too.
  if (IsAlike(&cell, at(-2)) || IsAlike(&cell, at(2))) return std::nullopt;
  // So is a line that crosses this one, such as a row of subtotals.
  for (const int side : {-1, 1}) {
    const Cell* other = beside(side);
    if (!IsAlike(&cell, other)) continue;
    const Cell* corner = sheet.At(other->row - along.rows, other->column - along.columns);
    if (!IsAlike(other, corner)) return std::nullopt;
  }
  const std::string usual = grid.FormulaOf(*before);
  const std::string formula = grid.FormulaOf(cell);
  const std::optional<std::string> expected = Shifted(usual, along);
  if (!expected || *expected == usual || FindReferences(usual).empty()) return std::nullopt;
  static const RE2 kTotal(R"((?i)^=\+?(?:SUM|SUBTOTAL|AVERAGE)\()");
  const bool is_near = WithoutReferences(formula) == WithoutReferences(usual);
  const bool is_run = IsAlike(before, at(-2)) || IsAlike(before, at(2));
  if (!is_near && (!is_run || RE2::PartialMatch(formula, kTotal))) return std::nullopt;

  Problem problem = grid.ProblemAt(
      sheet, cell, kBrokenPattern,
      absl::StrCat("The cells ", along.rows != 0 ? "above and below" : "on both sides",
                   " have one formula, and this one ",
                   cell.kind == Cell::kFormula ? "has another" : "holds a typed number"));
  Edits edits = {{problem.span, *expected, kBrokenPattern, "Fill in the neighbours' formula"}};
  ShrinkEdits(formula, &edits);
  problem.fixes.push_back({*expected, edits, 0, kPatternConfidence});
  if (cell.kind != Cell::kFormula) problem.site = before->site;
  return problem;
}

}  // namespace

std::vector<Problem> FindBrokenPatterns(const Grid& grid) {
  std::vector<Problem> problems;
  for (const Sheet& sheet : grid.sheets) {
    for (const auto& [column, cells] : sheet.columns) {
      for (size_t i = 0; i < cells.size(); ++i) {
        // Nearly every cell is in the middle of its column's own pattern.
        const bool is_plain = i > 0 && i + 1 < cells.size() && IsAlike(&cells[i], &cells[i - 1]) &&
                              IsAlike(&cells[i], &cells[i + 1]) &&
                              cells[i - 1].row + 2 == cells[i + 1].row;
        if (is_plain || cells[i].kind == Cell::kOther) continue;
        std::optional<Problem> problem = Inspect(grid, sheet, cells[i], {1, 0});
        if (!problem) problem = Inspect(grid, sheet, cells[i], {0, 1});
        if (problem) problems.push_back(*std::move(problem));
      }
    }
  }
  return problems;
}

}  // namespace lastmile
