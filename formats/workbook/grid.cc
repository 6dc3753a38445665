#include "formats/workbook/grid.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "formats/workbook/part_reader.h"

namespace lastmile {

const Cell* Sheet::At(int64_t row, int64_t column) const {
  const auto found = columns.find(static_cast<uint32_t>(column));
  if (found == columns.end()) return nullptr;
  const auto cell = absl::c_lower_bound(
      found->second, row, [](const Cell& each, int64_t wanted) { return each.row < wanted; });
  return cell != found->second.end() && cell->row == row ? &*cell : nullptr;
}

Offset Grid::OffsetOf(const Cell& cell) const {
  return {int64_t{cell.row} - origins[cell.site].row,
          int64_t{cell.column} - origins[cell.site].column};
}

std::string Grid::FormulaOf(const Cell& cell) const {
  if (cell.kind != Cell::kFormula) return absl::StrCat(cell.number);
  const std::string& formula = sites[cell.site].formula;
  const Offset offset = OffsetOf(cell);
  return offset.rows == 0 && offset.columns == 0 ? formula
                                                 : Shifted(formula, offset).value_or(formula);
}

Problem Grid::ProblemAt(const Sheet& sheet, const Cell& cell, const char* code,
                        std::string message) const {
  Problem problem{PlaceOf(sheet.name, cell.row, cell.column), FormulaOf(cell), code,
                  Severity::kWarning, std::move(message)};
  problem.span = {0, static_cast<uint32_t>(problem.formula.size())};
  problem.site = cell.site;
  problem.writable = cell.kind == Cell::kFormula && !cell.shared;
  return problem;
}

}  // namespace lastmile
