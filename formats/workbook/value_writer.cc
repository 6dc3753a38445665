#include "formats/workbook/value_writer.h"

#include <charconv>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "formats/large_string.h"
#include "formats/workbook/xml.h"

namespace lastmile {
namespace {

std::optional<absl::string_view> TypeAttribute(const NewValue& value) {
  switch (value.type) {
    case Cell::kText:
      return value.is_typed ? "inlineStr" : "str";
    case Cell::kLogical:
      return "b";
    case Cell::kError:
      return "e";
    default:
      return std::nullopt;
  }
}

// 0 if it has none.
uint32_t NumberIn(const XmlTag& tag, absl::string_view attribute) {
  uint32_t number = 0;
  return absl::SimpleAtoi(tag.Attribute(attribute), &number) ? number : 0;
}

// It copies the part as it reads it, since a sheet may have millions of changes.
class ValueWriter final : public XmlReader {
 public:
  ValueWriter(absl::string_view bytes, absl::Span<const NewValue> values)
      : bytes_(bytes), values_(values), written_(WithRoomFor(bytes.size() + values.size() * 32)) {}

  absl::StatusOr<std::string> Finish() && {
    if (written_.size() > kMostUnpackedBytes)
      return absl::ResourceExhaustedError("with its values, a sheet would be larger than 1 GiB");
    if (!values_.empty() || is_out_of_order_) return NotAsExcelWrites();
    CopyUpTo(bytes_.size());
    return std::move(written_);
  }

 private:
  struct Columns {
    uint32_t first = 0;
    uint32_t style = 0;
  };

  void Open(const XmlTag& tag) override {
    ++depth_;
    if (depth_ == 2 && tag.name == "dimension") Widen(tag);
    if (depth_ == 3 && tag.name == "col" && !in_data_) NoteColumns(tag);
    if (depth_ == 2 && tag.name == "sheetData") {
      in_data_ = true;
      kept_.Keep(tag);
      prefix_ = kept_.Prefix();
    }
    if (!in_data_) return;
    if (depth_ == 3 && tag.name == "row") {
      uint32_t row = 0;
      if (!absl::SimpleAtoi(tag.Attribute("r"), &row)) row = row_ + 1;
      is_out_of_order_ |= row <= row_;
      AddRowsAbove(row, tag.span.start);
      row_ = row;
      row_style_ =
          IsOn(tag.Attribute("customFormat")) ? std::optional(NumberIn(tag, "s")) : std::nullopt;
      column_ = 0;
    } else if (depth_ == 4 && tag.name == "c") {
      OpenCell(tag);
    } else if (depth_ == 5 && value_ != nullptr) {
      OpenInCell(tag);
    }
  }

  void Close(const XmlTag& tag) override {
    const int depth = depth_--;
    if (!in_data_) return;
    if (depth == 5 && value_ != nullptr && (tag.name == "v" || tag.name == "is")) {
      copied_ = tag.span.end;
    } else if (depth == 4 && value_ != nullptr) {
      EndElement(tag, [&] { AddValue(); });
      value_ = nullptr;
    } else if (depth == 3 && tag.name == "row" && !values_.empty() && values_[0].row == row_) {
      EndElement(tag, [&] { AddCellsBefore(Sheet::kMostColumns); });
    } else if (depth == 2) {
      if (!values_.empty()) EndElement(tag, [&] { AddRowsAbove(Sheet::kMostRows, copied_); });
      in_data_ = false;
    }
  }

  void OpenCell(const XmlTag& tag) {
    const std::optional<Area> area = Area::Parse(tag.Attribute("r"));
    const uint32_t column = area ? area->first.column : column_ + 1;
    is_out_of_order_ |= column <= column_ || (area && area->first.row != row_);
    column_ = column;
    if (values_.empty() || values_[0].row != row_ || values_[0].column > column) return;
    CopyUpTo(tag.span.start);
    AddCellsBefore(column);
    if (values_.empty() || values_[0].row != row_ || values_[0].column != column) return;
    value_ = &values_[0];
    values_.remove_prefix(1);
    has_value_ = false;
    // "vm" leads to a picture, a data type or a newer error, which was the old value.
    kept_.Keep(tag);
    kept_.Set("t", TypeAttribute(*value_));
    if (!tag.Attribute("vm").empty()) kept_.Set("vm", std::nullopt);
    Replace(kept_);
  }

  void OpenInCell(const XmlTag& tag) {
    if (tag.name != "f") {
      CopyUpTo(tag.span.start);
      AddValue();
    } else if (value_->spill_rows != 0) {
      kept_.Keep(tag);
      kept_.Set("ref", value_->Spill().Text());
      Replace(kept_);
    }
  }

  void NoteColumns(const XmlTag& tag) {
    column_styles_[NumberIn(tag, "max")] = {NumberIn(tag, "min"), NumberIn(tag, "style")};
  }

  // A cell that the file leaves out has its row's or its column's format, and must keep it.
  uint32_t StyleOfEmpty(uint32_t column) const {
    if (row_style_) return *row_style_;
    const auto columns = column_styles_.lower_bound(column);
    return columns != column_styles_.end() && columns->second.first <= column
               ? columns->second.style
               : 0;
  }

  // Some readers pass over the cells beyond it.
  void Widen(const XmlTag& tag) {
    const std::optional<Area> old = Area::Parse(tag.Attribute("ref"));
    if (!old || old->first.row == 0 || old->first.column == 0) return;
    Area area = *old;
    for (const NewValue& value : values_) {
      area.first = {std::min(area.first.column, value.column), std::min(area.first.row, value.row)};
      area.last = {std::max(area.last.column, value.column), std::max(area.last.row, value.row)};
    }
    if (area.rows() == old->rows() && area.columns() == old->columns()) return;
    area.is_range = true;
    kept_.Keep(tag);
    kept_.Set("ref", area.Text());
    Replace(kept_);
  }

  void CopyUpTo(size_t offset) {
    written_.append(bytes_.data() + copied_, offset - copied_);
    copied_ = offset;
  }

  void Replace(const KeptTag& tag) {
    CopyUpTo(tag.span.start);
    written_ += tag.text;
    copied_ = tag.span.end;
  }

  // Adds to the end of an element, which may have been written as an empty one.
  template <typename Add>
  void EndElement(const XmlTag& end, Add add) {
    CopyUpTo(end.span.start);
    const bool was_empty = end.span.size() == 0;
    if (was_empty) written_.erase(written_.size() - 2, 1);
    add();
    if (was_empty) absl::StrAppend(&written_, "</", prefix_, end.name, ">");
  }

  void AddRowsAbove(uint32_t row, size_t offset) {
    while (!values_.empty() && values_[0].row < row) {
      CopyUpTo(offset);
      row_ = values_[0].row;
      row_style_.reset();
      absl::StrAppend(&written_, "<", prefix_, "row r=\"", row_, "\">");
      AddCellsBefore(Sheet::kMostColumns);
      absl::StrAppend(&written_, "</", prefix_, "row>");
    }
  }

  void AddCellsBefore(uint32_t column) {
    for (; !values_.empty() && values_[0].row == row_ && values_[0].column < column;
         values_.remove_prefix(1)) {
      value_ = &values_[0];
      has_value_ = false;
      absl::StrAppend(&written_, "<", prefix_, "c r=\"", Corner{value_->column, row_}.Text());
      if (const uint32_t style = StyleOfEmpty(value_->column); style != 0)
        absl::StrAppend(&written_, "\" s=\"", style);
      if (const auto type = TypeAttribute(*value_)) absl::StrAppend(&written_, "\" t=\"", *type);
      written_ += "\">";
      AddValue();
      absl::StrAppend(&written_, "</", prefix_, "c>");
    }
    value_ = nullptr;
  }

  void AddValue() {
    const NewValue& value = *value_;
    if (std::exchange(has_value_, true) || value.type == Cell::kNoValue ||
        written_.size() > kMostUnpackedBytes)
      return;
    const std::string& x = prefix_;
    if (value.type == Cell::kNumber || value.type == Cell::kLogical) {
      char digits[32];
      const size_t size = std::to_chars(digits, std::end(digits), value.number).ptr - digits;
      absl::StrAppend(&written_, "<", x, "v>", absl::string_view(digits, size), "</", x, "v>");
      return;
    }
    const char* space =
        absl::StripAsciiWhitespace(value.text) == value.text ? "" : R"( xml:space="preserve")";
    const bool is_inline = value.is_typed && value.type == Cell::kText;
    const char* element = is_inline ? "t" : "v";
    if (is_inline) absl::StrAppend(&written_, "<", x, "is>");
    absl::StrAppend(&written_, "<", x, element, space, ">", EscapeXml(value.text), "</", x, element,
                    ">");
    if (is_inline) absl::StrAppend(&written_, "</", x, "is>");
  }

  const absl::string_view bytes_;
  absl::Span<const NewValue> values_;  // Those that are left.
  std::string written_;
  size_t copied_ = 0;
  std::string prefix_;
  KeptTag kept_;
  int depth_ = 0;
  bool in_data_ = false;
  bool is_out_of_order_ = false;
  std::map<uint32_t, Columns> column_styles_;  // By their last.
  std::optional<uint32_t> row_style_;
  uint32_t row_ = 0;
  uint32_t column_ = 0;
  const NewValue* value_ = nullptr;  // Of the cell that is open.
  bool has_value_ = false;
};

}  // namespace

absl::StatusOr<std::string> WriteValues(const Archive& archive, Archive::Entry sheet,
                                        absl::Span<const NewValue> values) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, ReadToEdit(archive, sheet));
  ValueWriter writer(bytes, values);
  LASTMILE_RETURN_IF_ERROR(writer.Read(archive.names()[sheet], bytes));
  return std::move(writer).Finish();
}

}  // namespace lastmile
