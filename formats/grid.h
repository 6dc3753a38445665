// A workbook's cells and their values.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "engine/syntax/area.h"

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
  enum Kind : uint8_t {
    kPlain,
    kShared,  // The file holds its formula once for several cells.
    kArray,
    kOneCellArray,  // An old array formula that fills only its own cell.
    // No formula. Its value only stands in for a picture, a linked data type or what the file
    // lacks.
    kStandIn,
  };
  static constexpr uint32_t kNoSite = ~uint32_t{0};

  bool has_formula() const { return site != kNoSite; }
  bool is_typed_number() const { return !has_formula() && type == kNumber; }

  uint32_t row = 0;
  uint16_t column = 0;
  Type type = kNoValue;
  Kind kind = kPlain;
  uint32_t site = kNoSite;  // Of its formula.
  TextPool::Id text = TextPool::kEmpty;
  double number = 0;
};
static_assert(sizeof(Cell) == 24, "a sheet may have millions");

// A range with the buttons that filter it.
struct Filter {
  std::string cells;  // As the file has them.
  bool is_in_use = false;
};

// What a table says of itself. Its cells are the sheet's, and may say otherwise.
struct SheetTable {
  struct Column {
    std::string name;
    std::string totals_label = {};
    bool has_total = false;
  };

  // Its rows of data.
  Area Body() const;

  std::string name;
  std::optional<Area> area = {};
  bool has_headings = true;
  bool has_totals = false;
  std::vector<Column> columns = {};
  std::optional<Filter> filter = {};
};

// A formula that fills several cells, or may. One with no text is a what-if data table.
struct ArrayFormula {
  Area cells;  // It stands in the first.
  bool is_dynamic = false;
};

struct Sheet {
  // Past the last of a real sheet, which other programs overrun. Cells beyond are not kept.
  static constexpr uint32_t kMostRows = 1 << 22;
  static constexpr uint32_t kMostColumns = 1 << 15;

  // Null for a cell that is empty.
  const Cell* At(int64_t row, int64_t column) const;
  // Null for a cell that lies in none.
  const SheetTable* TableAt(uint32_t row, uint32_t column) const;
  // Whether a table or an array says what the cell holds.
  bool IsLaidOut(const Cell& cell) const;

  std::string name;
  std::map<uint32_t, std::vector<Cell>> columns = {};  // Each in the order of its rows.
  std::vector<SheetTable> tables = {};
  std::optional<Filter> filter = {};
  uint32_t tab = 0;  // From 1.
  std::vector<ArrayFormula> arrays = {};
  std::vector<uint32_t> hidden_rows = {};
  std::vector<Area> merged = {};
};

// What a workbook says of how it is calculated.
struct GridSettings {
  uint32_t tabs = 0;             // With those of charts.
  bool iterates = false;         // Its author has allowed circular references.
  bool from_1904 = false;        // Its dates count from then.
  bool rounds_as_shown = false;  // Each value is rounded as its cell's format shows it.
  bool may_be_stale = false;     // It is calculated by hand, or asks to be calculated on opening.
};

struct Grid : GridSettings {
  // Who wrote the formulas, as far as the file shows.
  enum History : uint8_t {
    kWritten,     // A program, and nothing has calculated them.
    kResaved,     // A program has loaded somebody's workbook, and saved it without the values.
    kCalculated,  // By a spreadsheet or a library that is not Excel.
    kExcel,
  };

  absl::string_view TextOf(const Cell& cell) const { return texts[cell.text]; }

  std::vector<Sheet> sheets;
  TextPool texts;
  History history = kExcel;
};

std::string PlaceOf(const std::string& sheet, uint32_t row, uint32_t column);
// Of a table, of its own name for a column, and of the filter of a sheet or of a table's place.
std::string PlaceOfTable(const std::string& table);
std::string PlaceOfName(const std::string& table, size_t column);
std::string PlaceOfFilter(const std::string& owner);

}  // namespace lastmile
