// All that a calculation needs to know of a workbook, whatever it was read from.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "calc/cells/cells.h"

namespace lastmile::calc {

// A formula's text, which all the cells that it is filled over share.
struct Fill {
  std::string formula;
  Place origin;  // The cell that the text is written for.
  // If it is not empty, the cells have no formula that we can run, and this is why.
  Wording obstacle = {};
};

struct FormulaCell {
  enum Style : uint8_t {
    kPlain,    // A range where one value is usual gives its cell in this row or column.
    kArray,    // It fills its cells, whatever size its result has.
    kDynamic,  // It spills as far as its result goes.
  };

  Place place() const { return cells.corner(); }

  Rect cells;  // It stands in the first. Of a dynamic one, those that it last filled.
  uint32_t fill = 0;
  Style style = kPlain;
};

struct Book {
  static constexpr size_t kMostSheets = 10'000;

  struct Sheet {
    std::string name;
    uint32_t tab = 0;                        // From 1, with those of charts.
    std::vector<uint32_t> hidden_rows = {};  // In order.
    bool is_filtered = false;                // Then Excel takes them all for the filter's work.
    std::vector<Rect> merged = {};
  };
  struct Name {
    std::string name;
    std::string formula;
    std::optional<uint16_t> sheet = {};  // Whose own it is.
  };
  struct Table {
    std::string name;
    Rect cells;
    std::vector<std::string> columns;
    bool has_headings = true;
    bool has_totals = false;
  };

  // Letter case does not count.
  std::optional<uint16_t> FindSheet(absl::string_view name) const;
  const Table* TableAt(Place place) const;
  // Null for a cell without one.
  const FormulaCell* FormulaAt(Place place) const;
  // Puts a value in a cell, in the place of any formula.
  void Enter(Place place, Value value);

  std::vector<Sheet> sheets;
  uint32_t tabs = 0;
  Cells constants;
  std::vector<Fill> fills;
  std::vector<FormulaCell> formulas;  // By sheet, then by column, and then by row.
  // By formula, where Excel calculated the workbook as it now is. Otherwise empty. For one that
  // fills several cells, it is an array.
  std::vector<Value> excels_values;
  std::vector<Name> names;
  std::vector<Table> tables;
  bool from_1904 = false;
  // Formulas are as a file holds them, with their prefixes, and not as the screen shows them.
  bool is_stored = true;
  // It has only some of its sheets, names and cells. The others are unknown, and not empty.
  bool is_partial = false;
  // A part of a fill's formula, as the screen shows it in another of the fill's cells.
  std::function<std::string(absl::string_view part, Place origin, Place cell)> show;
};

// In the order of Book::formulas.
inline bool ComesBefore(Place a, Place b) {
  return std::tie(a.sheet, a.column, a.row) < std::tie(b.sheet, b.column, b.row);
}

}  // namespace lastmile::calc
