// A workbook's cells and their values.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace lastmile {

// Many short texts, at four bytes each beyond their own.
class TextPool {
 public:
  using Id = uint32_t;
  static constexpr Id kEmpty = 0;

  // Ids count up from 1.
  Id Add(absl::string_view text);
  absl::string_view operator[](Id id) const;
  // The empty text included.
  size_t size() const { return starts_.size() - 1; }

 private:
  std::string bytes_;
  std::vector<uint32_t> starts_ = {0, 0};  // By id, and then the end of the last.
};

// A formula's value is the one that was stored with it.
struct Cell {
  enum Type : uint8_t {
    kNoValue,  // A formula that has not been calculated.
    kNumber,
    kLogical,  // Its number is 0 or 1.
    kText,
    kError,    // Its text is such as "#N/A".
    kIsoDate,  // Only a few programs store a date as text, and not as a number.
  };
  static constexpr uint32_t kNoSite = ~uint32_t{0};

  bool has_formula() const { return site != kNoSite; }
  bool is_typed_number() const { return !has_formula() && type == kNumber; }

  uint32_t row = 0;
  uint16_t column = 0;
  Type type = kNoValue;
  bool shared = false;      // The file holds its formula once for several cells.
  uint32_t site = kNoSite;  // Of its formula.
  TextPool::Id text = TextPool::kEmpty;
  double number = 0;
};
static_assert(sizeof(Cell) == 24, "a sheet may have millions");

struct Sheet {
  // Past the last of a real sheet, which other programs overrun. Cells beyond are not kept.
  static constexpr uint32_t kMostRows = 1 << 22;
  static constexpr uint32_t kMostColumns = 1 << 15;

  // Null for a cell that is empty.
  const Cell* At(int64_t row, int64_t column) const;

  std::string name;
  std::map<uint32_t, std::vector<Cell>> columns = {};  // Each in the order of its rows.
};

struct Grid {
  absl::string_view TextOf(const Cell& cell) const { return texts[cell.text]; }

  std::vector<Sheet> sheets;
  TextPool texts;
  bool iterates = false;  // Its author has allowed circular references.
};

// "Sheet!B2", as a formula would write it.
std::string PlaceOf(const std::string& sheet, absl::string_view cells);
std::string PlaceOf(const std::string& sheet, uint32_t row, uint32_t column);

}  // namespace lastmile
