#include "calc/cells/book.h"

#include "absl/algorithm/container.h"
#include "calc/values/text.h"

namespace lastmile::calc {

std::optional<uint16_t> Book::FindSheet(absl::string_view name) const {
  for (size_t sheet = 0; sheet < sheets.size(); ++sheet) {
    if (SameText(sheets[sheet].name, name)) return sheet;
  }
  return std::nullopt;
}

const Book::Table* Book::TableAt(Place place) const {
  const auto found = absl::c_find_if(
      tables, [&](const Table& table) { return table.cells.Holds(Rect::Of(place)); });
  return found == tables.end() ? nullptr : &*found;
}

const FormulaCell* Book::FormulaAt(Place place) const {
  const auto found = absl::c_lower_bound(
      formulas, place,
      [](const FormulaCell& cell, Place wanted) { return ComesBefore(cell.place(), wanted); });
  return found != formulas.end() && found->place() == place ? &*found : nullptr;
}

void Book::Enter(Place place, Value value) {
  if (const FormulaCell* formula = FormulaAt(place))
    formulas.erase(formulas.begin() + (formula - formulas.data()));
  excels_values.clear();
  constants.Put(place, std::move(value));
}

}  // namespace lastmile::calc
