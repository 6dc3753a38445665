#include "calc/cells/range.h"

namespace lastmile::calc {

Range::Range(const Value& source, const Cells& cells)
    : source_(source.type() == Value::kAreas ? Error::kValue : source), cells_(&cells) {
  if (source.is_reference()) {
    height_ = source.rect().rows();
    width_ = source.rect().columns();
  } else if (source.is_array()) {
    height_ = source.array().rows();
    width_ = source.array().columns();
  }
}

std::pair<uint32_t, uint32_t> Range::UsedShape() const {
  if (!source_.is_reference()) return {rows(), columns()};
  const std::optional<Rect> used = cells_->UsedPart(rect());
  if (!used) return {0, 0};
  return turned_ ? std::pair(used->columns(), used->rows())
                 : std::pair(used->rows(), used->columns());
}

uint32_t Range::HeldRows() const {
  if (source_.is_reference()) return std::min(UsedShape().first + 1, rows());
  if (turned_ || !source_.is_array()) return rows();
  const uint32_t held = source_.array().held_rows();
  return std::min(held > top_ ? held - top_ : 1, height_);
}

uint64_t Range::CountHeld() const {
  if (source_.is_reference() && !turned_ && width_ == 1) return cells_->CountUsed(rect());
  const auto [height, width] = UsedShape();
  return uint64_t{height} * width;
}

Range Range::Pinned() const {
  Range pinned = *this;
  if (source_.is_array() && !turned_ && width_ == source_.array().columns()) {
    pinned.in_reach_ = HeldRows();
    pinned.first_ = &Find(0, 0);
  } else if (source_.is_reference() && !turned_ && width_ == 1) {
    const Rect own = rect();
    const calc::Column& column = cells_->ColumnAt(own.sheet, own.left);
    const size_t first = column.From(own.top);
    const uint32_t* rows = column.rows.data() + first;
    pinned.first_ = column.values.data() + first;
    pinned.in_reach_ =
        std::partition_point(rows, column.rows.data() + column.From(own.bottom + 1),
                             [&](const uint32_t& row) { return row == own.top + (&row - rows); }) -
        rows;
  }
  return pinned;
}

Range Range::Part(uint32_t row, uint32_t column, uint32_t height, uint32_t width) const {
  Range part = *this;
  part.in_reach_ = 0;
  part.top_ += turned_ ? column : row;
  part.left_ += turned_ ? row : column;
  part.height_ = turned_ ? width : height;
  part.width_ = turned_ ? height : width;
  return part;
}

Range Range::Turned(bool turn) const {
  Range turned = *this;
  turned.in_reach_ = 0;
  turned.turned_ = turned_ != turn;
  return turned;
}

Value Range::AsArgument() const {
  if (source_.is_reference()) return rect();
  if (size() == 1) return At(0, 0);
  const Array& whole = source_.array();
  if (height_ == whole.rows() && width_ == whole.columns()) return source_;
  const Range own = Turned(turned_);
  std::vector<Value> items(size_t{own.HeldRows()} * width_);
  for (size_t i = 0; i < items.size(); ++i) items[i] = own[i];
  return ArrayOf(height_, width_, std::move(items));
}

void Range::AppendStart(std::string* key) const {
  const bool is_array = source_.is_array();
  const Rect own = is_array ? Rect{0, 0, 0, top_, 0} : rect();
  const uint64_t words[] = {
      is_array ? source_.array().id() : own.sheet,
      uint64_t{own.top} << 32 | (is_array ? left_ : own.left) << 2 | is_array << 1 | turned_};
  key->append(reinterpret_cast<const char*>(words), sizeof(words));
}

}  // namespace lastmile::calc
