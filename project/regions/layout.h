// A workbook as the checks of regions see it: lines of cells, their patterns, and what they hold.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "calc/calculation.h"
#include "project/project.h"
#include "project/regions/pattern.h"

namespace lastmile {

// Down a column, or along a row.
enum class Way : uint8_t { kDown, kAcross };
inline Way Crossing(Way way) { return way == Way::kDown ? Way::kAcross : Way::kDown; }

// How far along its line a place is, and which line that is.
inline uint32_t StepOf(calc::Place place, Way way) {
  return way == Way::kDown ? place.row : place.column;
}
inline uint32_t LineOf(calc::Place place, Way way) { return StepOf(place, Crossing(way)); }
// One that does not exist, if that leaves the sheet.
calc::Place Moved(calc::Place place, Way way, int64_t steps);

// For one thread.
class Layout {
 public:
  enum Content : uint8_t { kEmpty, kNumber, kText, kOther };

  // Without a calculation, which may be null, the stored values count. Both must outlive it.
  Layout(const Project& project, calc::Calculation* calculation);

  const Document& book() const { return book_; }
  // Null for an empty cell.
  const Cell* At(calc::Place place) const;
  // By sheet, then by column, and then by row.
  void ForEachFormula(absl::FunctionRef<void(calc::Place, const Cell&)> take) const;
  // Null for a cell with no formula, or with one that does not parse.
  const Pattern* PatternOf(const Cell* cell);
  // Whether the pattern of `model` would mean the same at `place` as the formula there does.
  bool Agrees(const Cell* model, calc::Place place);

  // A formula whose value is not known is taken to give a number.
  Content ContentAt(calc::Place place) const;
  std::optional<double> NumberAt(calc::Place place) const;
  // What the formula of `model` would give at `place`, if that is a known number.
  std::optional<double> Try(const Cell& model, calc::Place place);

 private:
  const Document& book_;
  calc::Calculation* const calculation_;
  const Request request_;
  const Setting setting_;
  std::vector<std::vector<const std::vector<Cell>*>> columns_;  // By sheet.
  std::vector<uint16_t> sheets_;                                // By site.
  std::vector<std::optional<std::unique_ptr<Pattern>>> patterns_;
};

inline calc::Place PlaceOf(uint16_t sheet, const Cell& cell) {
  return {sheet, cell.column, cell.row};
}

}  // namespace lastmile
