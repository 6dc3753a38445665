#include "formats/grid.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/syntax/area.h"

namespace lastmile {

TextPool::Id TextPool::Add(absl::string_view text) {
  absl::StrAppend(&bytes_, text);
  starts_.push_back(bytes_.size());
  return size() - 1;
}

absl::string_view TextPool::operator[](Id id) const {
  return {bytes_.data() + starts_[id], starts_[id + 1] - starts_[id]};
}

const Cell* Sheet::At(int64_t row, int64_t column) const {
  const auto found = columns.find(static_cast<uint32_t>(column));
  if (found == columns.end()) return nullptr;
  // Most columns have no gaps, or only under their headings.
  const std::vector<Cell>& cells = found->second;
  if (const uint64_t from_end = cells.back().row - row;
      from_end < cells.size() && cells.rbegin()[from_end].row == row)
    return &cells.rbegin()[from_end];
  const auto cell = absl::c_lower_bound(
      cells, row, [](const Cell& each, int64_t wanted) { return each.row < wanted; });
  return cell != cells.end() && cell->row == row ? &*cell : nullptr;
}

bool Sheet::IsLaidOut(const Cell& cell) const {
  const Area own = {{cell.column, cell.row}, {cell.column, cell.row}};
  const SheetTable* table = TableAt(cell.row, cell.column);
  return (table != nullptr && !table->Body().Overlaps(own)) ||
         absl::c_any_of(arrays,
                        [&](const ArrayFormula& array) { return array.cells.Overlaps(own); });
}

const SheetTable* Sheet::TableAt(uint32_t row, uint32_t column) const {
  const Area cell = {{column, row}, {column, row}};
  const auto found = absl::c_find_if(
      tables, [&](const SheetTable& table) { return table.area && table.area->Overlaps(cell); });
  return found == tables.end() ? nullptr : &*found;
}

Area SheetTable::Body() const {
  Area body = area.value_or(Area());
  body.first.row += has_headings ? 1 : 0;
  body.last.row = std::max(body.first.row, body.last.row - (has_totals ? 1 : 0));
  body.is_range = true;
  return body;
}

std::string PlaceOfTable(const std::string& table) { return "table " + table; }

std::string PlaceOfName(const std::string& table, size_t column) {
  return absl::StrCat(PlaceOfTable(table), " (column ", column + 1, ")");
}

std::string PlaceOfFilter(const std::string& owner) { return absl::StrCat(owner, " (filter)"); }

std::string PlaceOf(const std::string& sheet, uint32_t row, uint32_t column) {
  return PlaceOf(sheet, Corner{column, row}.Text());
}

}  // namespace lastmile
