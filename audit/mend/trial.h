// Runs a change, to learn what it mends and whether it harms anything.
#pragma once

#include <optional>
#include <vector>

#include "audit/mend/retypings.h"

namespace lastmile::audit {

using FormulaCells = std::vector<const FormulaCell*>;

// The cells of one fill in which one thing goes wrong. Each list is in the book's order.
struct Patient {
  absl::Span<const FormulaCell* const> fill;
  FormulaCells bad;
  FormulaCells spoiled;  // Those of any fill that show the errors of the bad ones.
};

struct Recovery {
  std::vector<Value> values;  // By bad cell.
  // Those that had an error and now have none, or had a value and now have another.
  std::vector<bool> is_mended;
  size_t mended = 0;
  size_t unspoiled = 0;
};

// Nothing if it changes a cell that had a value and no sign, makes a new error or spill, or takes
// more than `steps`. The text is written for the cell that the fill's own is.
std::optional<Recovery> TryFormula(calc::Calculation& calculation, const Patient& patient,
                                   const std::string& text, bool as_array, int64_t steps);
std::optional<Recovery> TryRetypings(calc::Calculation& calculation, const Patient& patient,
                                     absl::Span<const Retyping> retypings, int64_t steps);

// Of one type, and equal to the letter, or as nearly as a cell's value is our own.
bool AreSame(const Value& a, const Value& b);

}  // namespace lastmile::audit
