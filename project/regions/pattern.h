// What a fill's formula means in any cell, so that neighbours can be compared however they are
// spelt.
#pragma once

#include <optional>
#include <vector>

#include "calc/values/place.h"
#include "engine/semantics/formula.h"
#include "formats/fills.h"
#include "formats/grid.h"

namespace lastmile {

class Pattern {
 public:
  struct Reference {
    enum Use : uint8_t {
      kOther,
      kTerm,    // It is added, subtracted or compared.
      kFactor,  // It multiplies or divides.
      kTable,   // It is searched, or tested by a criterion.
      kKey,     // It is what is sought.
      kPlace,   // Only where it is counts, as in ROW.
    };

    Span span;  // Of its area, without any sheet.
    Area area;
    uint16_t sheet;
    Use use = kOther;
    bool is_argument = false;
  };

  // What a formula gives when each cell holds an arbitrary number, and arithmetic is exact. It is
  // the same for B2*C2 and C2*B2, or for A1+A2+A3 and SUM(A1:A3), and all but never otherwise.
  struct Meaning {
    bool operator==(const Meaning& other) const;
    Meaning operator-(const Meaning& other) const;
    Meaning operator/(const Meaning& other) const;

    uint64_t over = 0;
    uint64_t under = 1;
  };

  // Nothing if it does not parse. It is written for `origin`, on the grid's sheet of that index.
  static std::optional<Pattern> Of(const Formula& formula, const Grid& grid, calc::Place origin);

  // Each seed gives the cells other numbers.
  Meaning MeaningAt(calc::Place cell, uint64_t seed = 0) const;
  // Nothing if the fill would move it off the sheet.
  std::optional<calc::Rect> CellsAt(const Reference& reference, calc::Place cell) const;
  Offset OffsetTo(calc::Place cell) const;

  std::vector<Reference> references;  // In the order of the text.
  uint64_t skeleton = 0;              // Equal where only the references differ.
  uint64_t frame = 0;                 // Equal where only those and the literals differ.
  // The formula is only these of its references, added up or averaged.
  enum Total : uint8_t { kNone, kSum, kSubtotal, kAverage };
  Total total = kNone;
  bool is_opaque = false;  // It reads cells of a sheet that is not the workbook's.

 private:
  struct Step {
    enum Op : uint8_t {
      kConstant,
      kCell,
      kCells,
      kAdd,
      kSubtract,
      kMultiply,
      kDivide,
      kNegate,
      kApply
    };

    Op op;
    uint32_t count = 0;  // Of operands, or the index of a reference.
    Meaning constant = {};
  };
  class Maker;

  calc::Place origin_;
  std::vector<Step> steps_;
};

}  // namespace lastmile
