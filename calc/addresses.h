// Cells as people name them outside a formula, and a workbook that is given cell by cell.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "calc/cells/book.h"
#include "engine/repair.h"

namespace lastmile::calc {

// "B2" on the first sheet, "Data!A1:C9", a defined name of fixed cells, or a table's columns.
absl::StatusOr<Rect> FindCells(const Language& language, const Book& book, const std::string& text);

// "Data!B2", as a formula would write it.
std::string AddressOf(const Book& book, const Rect& cells);

// What is typed into a cell: a value, or a formula as the screen shows it.
struct Entry {
  std::string cell;  // Without a sheet, it is on the first, which is then Sheet1.
  std::string text;
};
// The same, once it has been read.
struct Content {
  std::string cell;
  Value value;
  std::string formula = {};  // Unless it is empty, it takes the value's place.
};
// Each formula spills, as it does when it is typed. Of two for one cell, the last counts.
absl::StatusOr<Book> BookOfContents(const std::vector<Content>& contents);
absl::StatusOr<Book> BookOfEntries(const std::vector<Entry>& entries, int this_year);

}  // namespace lastmile::calc
