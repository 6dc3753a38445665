#include "calc/cells/cells.h"

#include <numeric>

namespace lastmile::calc {

const Value Column::kNothing;
const Column Cells::kUnused;

size_t Column::Open(uint32_t top, uint32_t bottom) {
  const size_t first = From(top);
  const size_t used = From(bottom + 1) - first;
  const size_t wanted = bottom - top + 1;
  if (used == wanted) return first;
  rows.insert(rows.begin() + first + used, wanted - used, 0);
  values.insert(values.begin() + first + used, wanted - used, Value());
  for (size_t i = first + used; i-- > first;) std::swap(values[i], values[first + rows[i] - top]);
  std::iota(rows.begin() + first, rows.begin() + first + wanted, top);
  return first;
}

std::optional<Rect> Cells::UsedPart(const Rect& cells) const {
  Rect used = {cells.sheet, cells.left, 0, cells.top, 0};
  const uint32_t right = std::min<uint32_t>(cells.right, LastColumn(cells.sheet));
  for (uint32_t at = cells.left; at <= right; ++at) {
    const Column& column = ColumnAt(cells.sheet, at);
    const size_t end = column.From(cells.bottom + 1);
    if (end == 0 || column.rows[end - 1] < cells.top) continue;
    used.right = at;
    used.bottom = std::max(used.bottom, column.rows[end - 1]);
  }
  return used.right == 0 ? std::nullopt : std::optional(used);
}

uint64_t Cells::CountUsed(const Rect& cells) const {
  uint64_t count = 0;
  const uint32_t right = std::min<uint32_t>(cells.right, LastColumn(cells.sheet));
  for (uint32_t at = cells.left; at <= right; ++at) {
    const Column& column = ColumnAt(cells.sheet, at);
    count += column.From(cells.bottom + 1) - column.From(cells.top);
  }
  return count;
}

Column& Cells::OpenColumn(uint16_t sheet, uint32_t column) {
  if (sheet >= sheets_.size()) sheets_.resize(sheet + 1);
  if (column > sheets_[sheet].size()) sheets_[sheet].resize(column);
  return sheets_[sheet][column - 1];
}

void Cells::Put(Place place, Value value) {
  Column& column = OpenColumn(place.sheet, place.column);
  if (column.rows.empty() || place.row > column.rows.back()) {
    column.rows.push_back(place.row);
    column.values.push_back(std::move(value));
    return;
  }
  const size_t index = column.Open(place.row, place.row);
  column.values[index] = std::move(value);
}

}  // namespace lastmile::calc
