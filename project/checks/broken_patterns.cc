// Finds cells that differ from the one formula that is filled on both sides of them.
#include "absl/strings/str_cat.h"
#include "project/checks/across_cells.h"
#include "project/codes.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// The odd cell may well be meant.
constexpr double kPatternConfidence = 0.6;

std::string WithoutReferences(const std::string& formula) {
  Edits edits;
  for (const WrittenArea& area : AreasIn(formula)) edits.push_back({area.span, "", "", ""});
  return ApplyEdits(formula, edits);
}

std::optional<Problem> InspectPattern(const Document& book, const Sheet& sheet, const Cell& cell,
                                      Offset along) {
  const auto at = [&](int steps) {
    return sheet.At(cell.row + steps * along.rows, cell.column + steps * along.columns);
  };
  const auto beside = [&](int steps) {
    return sheet.At(cell.row + steps * along.columns, cell.column + steps * along.rows);
  };
  const Cell* before = at(-1);
  if (before == nullptr || !before->has_formula() || AreAlike(before, &cell) ||
      !AreAlike(before, at(1)))
    return std::nullopt;
  // Rows that take turns are a pattern too.
  if (AreAlike(&cell, at(-2)) || AreAlike(&cell, at(2))) return std::nullopt;
  // So is a line that crosses this one, such as a row of subtotals.
  for (const int side : {-1, 1}) {
    const Cell* other = beside(side);
    if (!AreAlike(&cell, other)) continue;
    const Cell* corner = sheet.At(other->row - along.rows, other->column - along.columns);
    if (!AreAlike(other, corner)) return std::nullopt;
  }
  const std::string usual = book.FormulaOf(*before);
  const std::string formula = cell.has_formula() ? book.FormulaOf(cell) : "";
  const std::optional<std::string> expected = Shifted(usual, along);
  if (!expected || *expected == usual) return std::nullopt;
  static const RE2 kTotal(R"((?i)^=\+?(?:SUM|SUBTOTAL|AVERAGE)\()");
  const bool is_near = WithoutReferences(formula) == WithoutReferences(usual);
  const bool is_run = AreAlike(before, at(-2)) || AreAlike(before, at(2));
  if (!is_near && (!is_run || RE2::PartialMatch(formula, kTotal))) return std::nullopt;

  Problem problem =
      ProblemAt(book, sheet, cell, kBrokenPattern,
                absl::StrCat("The cells ", along.rows != 0 ? "above and below" : "on both sides",
                             " have one formula, and this one ",
                             cell.has_formula() ? "has another" : "holds a typed number"));
  Edits edits = {{problem.span, *expected, kBrokenPattern, "Fill in the neighbours' formula"}};
  ShrinkEdits(problem.formula, &edits);
  problem.fixes.push_back({*expected, edits, 0, kPatternConfidence});
  if (!cell.has_formula()) problem.site = before->site;
  return problem;
}

}  // namespace

std::vector<Problem> FindBrokenPatterns(const Document& book) {
  std::vector<Problem> problems;
  for (const Sheet& sheet : book.grid.sheets) {
    for (const auto& [column, cells] : sheet.columns) {
      for (size_t i = 0; i < cells.size(); ++i) {
        // Nearly every cell is in the middle of its column's own pattern.
        const bool is_plain = i > 0 && i + 1 < cells.size() && AreAlike(&cells[i], &cells[i - 1]) &&
                              AreAlike(&cells[i], &cells[i + 1]) &&
                              cells[i - 1].row + 2 == cells[i + 1].row;
        if (is_plain || !(cells[i].has_formula() || cells[i].is_typed_number())) continue;
        std::optional<Problem> problem = InspectPattern(book, sheet, cells[i], {1, 0});
        if (!problem) problem = InspectPattern(book, sheet, cells[i], {0, 1});
        if (problem) problems.push_back(*std::move(problem));
      }
    }
  }
  return problems;
}

}  // namespace lastmile
