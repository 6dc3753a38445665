#include "project/checks/across_cells.h"

#include "absl/strings/str_cat.h"

namespace lastmile {

Problem ProblemAt(const Document& book, const Sheet& sheet, const Cell& cell, const char* code,
                  std::string message) {
  Problem problem{PlaceOf(sheet.name, cell.row, cell.column),
                  cell.has_formula() ? book.FormulaOf(cell) : absl::StrCat(cell.number), code,
                  Severity::kWarning, std::move(message)};
  problem.span = {0, static_cast<uint32_t>(problem.formula.size())};
  problem.site = cell.site;
  problem.writable = cell.has_formula() && cell.kind != Cell::kShared;
  return problem;
}

bool AreAlike(const Cell* a, const Cell* b) {
  return a != nullptr && b != nullptr && a->site == b->site &&
         a->is_typed_number() == b->is_typed_number();
}

}  // namespace lastmile
