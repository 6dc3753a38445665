// A workbook's cells, as the checks that look across them need them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/document.h"
#include "formats/workbook/references.h"

namespace lastmile {

struct Cell {
  enum Kind : uint8_t { kNumber, kFormula, kOther };

  uint32_t row = 0;
  uint32_t column = 0;
  Kind kind = kOther;
  bool shared = false;
  uint32_t site = 0;  // Of a formula.
  float number = 0;   // Its value, or the last one that was computed.
};

struct Sheet {
  // Null for a cell that is empty.
  const Cell* At(int64_t row, int64_t column) const;

  std::string name;
  std::map<uint32_t, std::vector<Cell>> columns = {};  // Each in the order of its rows.
};

struct Grid {
  // How far a formula's cell is from the one that its site's text is written for.
  Offset OffsetOf(const Cell& cell) const;
  std::string FormulaOf(const Cell& cell) const;

  // A warning that marks all of the cell's formula.
  Problem ProblemAt(const Sheet& sheet, const Cell& cell, const char* code,
                    std::string message) const;

  const std::vector<Site>& sites;
  std::vector<Corner> origins = {};  // By site.
  std::vector<Sheet> sheets = {};
};

// Each is one problem for a formula, however many cells it is filled over.
std::vector<Problem> FindCircles(const Grid& grid);
std::vector<Problem> FindBrokenPatterns(const Grid& grid);
std::vector<Problem> FindShortSums(const Grid& grid);

}  // namespace lastmile
