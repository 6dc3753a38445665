// The cells that a formula reads, for those who follow one formula to the next.
#pragma once

#include <string>
#include <vector>

#include "engine/repair.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/area.h"

namespace lastmile {

struct CellRead {
  enum Use : uint8_t {
    kRead,
    kPerhapsRead,  // As in a branch of IF, or the table of a look-up.
    kNotRead,      // As in ROW, or in another workbook.
  };

  Span span;
  Area area;
  std::string sheet;  // Empty for the formula's own.
  Use use = kRead;
};

// Whether it is an argument of which only the place counts, as ROW's is.
bool IsOnlyLocated(const Formula& formula, NodeIndex node);

// In the order of the text. Nothing if the grammar refuses the formula.
std::vector<CellRead> ReadsOf(const Language& language, const Request& request);

}  // namespace lastmile
