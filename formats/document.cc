#include "formats/document.h"

namespace lastmile {

Offset Document::OffsetOf(const Cell& cell) const {
  const Corner& origin = sites[cell.site].origin;
  return {int64_t{cell.row} - origin.row, int64_t{cell.column} - origin.column};
}

std::string Document::FormulaOf(const Cell& cell) const {
  const std::string& formula = sites[cell.site].formula;
  const Offset offset = OffsetOf(cell);
  return offset.rows == 0 && offset.columns == 0 ? formula
                                                 : Shifted(formula, offset).value_or(formula);
}

}  // namespace lastmile
