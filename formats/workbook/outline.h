// Which parts a workbook has, and the names that its formulas may use.
#pragma once

#include <string>
#include <vector>

#include "engine/request.h"
#include "formats/archive.h"
#include "formats/grid.h"
#include "formats/workbook/xml.h"

namespace lastmile {

struct Outline {
  // A part that may hold formulas.
  struct Part {
    enum Kind : uint8_t { kBook, kSheet, kTable, kChart, kLinks };
    Kind kind;
    Archive::Entry entry;
    std::string sheet = {};  // That it is, or lies on.
    std::string name = {};   // Of a table or a chart.
    size_t in_sheets = 0;    // Of a sheet or a table: the index of that sheet.
  };

  static absl::StatusOr<Outline> Read(const Archive& archive);

  // The symbol of the sheet whose own a defined name is. Nothing for one of the whole workbook.
  std::optional<uint32_t> SheetOfName(const XmlTag& name) const;

  std::vector<Part> parts;    // The book's own is last.
  std::vector<Sheet> sheets;  // Those with cells. They have only their names and tables.
  Context context;
  std::vector<uint32_t> sheet_symbols;  // In the order of their tabs, with those of charts.
  std::optional<Archive::Entry> strings;
  bool is_signed = false;
  bool is_calculated = false;     // Excel saved it, and not a program that only writes formulas.
  bool has_placeholders = false;  // The program that wrote it gives each formula a made-up value.
  bool was_loaded = false;        // The program that saved it kept another's settings.
  // openpyxl saved it, with no values. If it has any, they were only added, as `calc` adds them.
  bool awaits_values = false;
  bool has_add_ins = false;  // Or links to other workbooks, which may be such.
  GridSettings settings;
  Edit recalculation;  // To the book's part. It asks for every value to be computed on opening.
};

}  // namespace lastmile
