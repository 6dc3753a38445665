// Rows and columns of values, whether they are cells, an array or a single value.
#pragma once

#include <string>

#include "calc/cells/cells.h"

namespace lastmile::calc {

// A view, which copies nothing. Its rows and columns count from 0.
class Range {
 public:
  // Several areas are no range, and read as #VALUE!.
  Range(const Value& source, const Cells& cells);

  uint32_t rows() const { return turned_ ? width_ : height_; }
  uint32_t columns() const { return turned_ ? height_ : width_; }
  uint64_t size() const { return uint64_t{height_} * width_; }
  bool is_line() const { return height_ == 1 || width_ == 1; }
  bool is_reference() const { return source_.is_reference(); }
  // Neither cells nor an array, but a value that was given by itself.
  bool is_direct() const { return !source_.is_reference() && !source_.is_array(); }
  bool HasShapeOf(const Range& other) const {
    return rows() == other.rows() && columns() == other.columns();
  }
  // Of a reference.
  Rect rect() const { return source_.rect().Part(top_, left_, height_, width_); }

  const Value& At(uint32_t row, uint32_t column = 0) const {
    return row < in_reach_ ? first_[size_t{row} * columns() + column] : Find(row, column);
  }
  // The same view, but far quicker to go through. It holds only until a cell is filled.
  Range Pinned() const;
  // Counting row by row.
  const Value& operator[](uint64_t index) const { return At(index / columns(), index % columns()); }

  // The rows after so many are all like the last of them.
  uint32_t HeldRows() const;
  // About how many values ForEach gives.
  uint64_t CountHeld() const;

  Range Part(uint32_t row, uint32_t column, uint32_t height, uint32_t width) const;
  Range From(uint32_t row) const { return Part(row, 0, rows() - row, columns()); }
  Range Row(uint32_t row) const { return Part(row, 0, 1, columns()); }
  Range Column(uint32_t column) const { return Part(0, column, rows(), 1); }
  // With rows for columns.
  Range Turned(bool turn = true) const;
  // A line, as a column.
  Range Upright() const { return Turned(rows() == 1 && columns() > 1); }

  // A reference if it is one, a single value, or else a copy.
  Value AsArgument() const;
  // Equal for ranges of the same values that start at one corner and run the same way.
  void AppendStart(std::string* key) const;

  // Calls `take(value, row, column)` for all but the empty values, row by row.
  template <typename Take>
  void ForEach(Take take) const {
    if (source_.is_reference() && !turned_ && width_ == 1) {
      const Rect own = rect();
      const calc::Column& column = cells_->ColumnAt(own.sheet, own.left);
      for (size_t i = column.From(own.top), end = column.From(own.bottom + 1); i < end; ++i) {
        if (column.values[i].type() != Value::kEmpty)
          take(column.values[i], column.rows[i] - own.top, 0U);
      }
      return;
    }
    const auto [height, width] = UsedShape();
    const Range pinned = Pinned();
    for (uint32_t row = 0; row < height; ++row) {
      for (uint32_t column = 0; column < width; ++column) {
        if (const Value& value = pinned.At(row, column); value.type() != Value::kEmpty)
          take(value, row, column);
      }
    }
  }

 private:
  const Value& Find(uint32_t row, uint32_t column) const {
    if (turned_) std::swap(row, column);
    if (source_.is_array()) return source_.array().At(top_ + row, left_ + column);
    if (!source_.is_reference()) return source_;
    const Rect whole = source_.rect();
    return cells_->ColumnAt(whole.sheet, whole.left + left_ + column).At(whole.top + top_ + row);
  }
  std::pair<uint32_t, uint32_t> UsedShape() const;

  Value source_;
  const Cells* cells_;
  // In the source, before any turn.
  uint32_t top_ = 0;
  uint32_t left_ = 0;
  uint32_t height_ = 1;
  uint32_t width_ = 1;
  bool turned_ = false;
  // Once it is pinned: so many rows lie one after another from here.
  uint32_t in_reach_ = 0;
  const Value* first_ = nullptr;
};

}  // namespace lastmile::calc
