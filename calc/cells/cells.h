// The values of a workbook's cells, by column.
#pragma once

#include <vector>

#include "calc/values/value.h"

namespace lastmile::calc {

// Only the cells that are in use, in the order of their rows.
struct Column {
  // The index of the first cell in or below a row.
  size_t From(uint32_t row) const {
    if (rows.empty() || row > rows.back()) return rows.size();
    // Most columns have no gaps, or only under their headings.
    const size_t from_end = rows.back() - row;
    if (from_end < rows.size() && rows[rows.size() - 1 - from_end] == row)
      return rows.size() - 1 - from_end;
    if (row <= rows[0]) return 0;
    if (row - rows[0] < rows.size() && rows[row - rows[0]] == row) return row - rows[0];
    return std::lower_bound(rows.begin(), rows.end(), row) - rows.begin();
  }
  const Value& At(uint32_t row) const {
    const size_t index = From(row);
    return index < rows.size() && rows[index] == row ? values[index] : kNothing;
  }
  // Makes room for these rows, and gives the index of the first.
  size_t Open(uint32_t top, uint32_t bottom);

  static const Value kNothing;

  std::vector<uint32_t> rows;
  std::vector<Value> values;
};

class Cells {
 public:
  const Column& ColumnAt(uint16_t sheet, uint32_t column) const {
    return column <= LastColumn(sheet) ? sheets_[sheet][column - 1] : kUnused;
  }
  const Value& At(Place place) const { return ColumnAt(place.sheet, place.column).At(place.row); }
  uint32_t LastColumn(uint16_t sheet) const {
    return sheet < sheets_.size() ? sheets_[sheet].size() : 0;
  }
  // The part from its corner to the last row and column that are in use.
  std::optional<Rect> UsedPart(const Rect& cells) const;
  uint64_t CountUsed(const Rect& cells) const;

  // Quickest from the top down.
  void Put(Place place, Value value);
  Column& OpenColumn(uint16_t sheet, uint32_t column);

 private:
  static const Column kUnused;

  std::vector<std::vector<Column>> sheets_;
};

}  // namespace lastmile::calc
