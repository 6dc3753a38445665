// Makes the problems that lie in a workbook's cells.
#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "calc/values/place.h"
#include "formats/document.h"

namespace lastmile {

// A warning that marks all of the cell's formula, or its typed value.
Problem ProblemAt(const Document& book, uint16_t sheet, const Cell& cell, const char* code,
                  Wording message);

// Few rectangles that hold just these cells, by sheet and then by their corners.
std::vector<CellRange> RangesOf(std::vector<calc::Place> places);
std::vector<calc::Place> PlacesIn(const std::vector<CellRange>& ranges);
// As "Data!B2:B90".
std::string PlaceOf(const Grid& grid, const CellRange& range);

// Gathers what is found cell by cell. One code in one fill is one problem, if its fixes are as
// sure.
class CellProblems {
 public:
  struct Found {
    uint16_t sheet;
    const Cell* cell;
    const char* code;
    Wording message;
    Span span = {};          // Empty for the whole formula.
    std::string fixed = {};  // Empty if there is no fix.
    Wording advice = {};
    double confidence = 0;
    std::string detail = {};
    uint32_t kin = Cell::kNoSite;  // For a cell with no formula, the site that it is told with.
  };

  // It must outlive this.
  explicit CellProblems(const Document& book) : book_(book) {}

  void Add(const Found& found);
  std::vector<Problem> Finish() &&;

 private:
  struct Gathered {
    Problem problem;
    std::vector<calc::Place> cells = {};
    std::vector<std::vector<calc::Place>> refilled = {};  // By refill.
    bool has_shared = false;
  };

  const Document& book_;
  std::vector<Gathered> all_;
  absl::flat_hash_map<std::tuple<absl::string_view, uint32_t, bool, double>, size_t> by_fill_;
};

}  // namespace lastmile
