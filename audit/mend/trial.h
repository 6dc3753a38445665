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

// Nothing if it changes a cell that had a value and no sign, makes a new error, spill or circle, or
// takes more than `steps`. The text is written for the cell that the fill's own is.
std::optional<Recovery> TryFormula(calc::Calculation& calculation, const Patient& patient,
                                   const std::string& text, bool as_array, int64_t steps);

// A formula that reads what is retyped, and in which nothing was wrong.
struct Bystander {
  const FormulaCell* cell;
  bool matches_keys;  // Then it may count on the very text, and must not change at all.
};
// Nothing if a bystander gets an error.
std::optional<Recovery> TryRetypings(calc::Calculation& calculation, const Patient& patient,
                                     absl::Span<const Retyping> retypings,
                                     absl::Span<const Bystander> bystanders, int64_t steps);

// What a cell would show of an outcome: #SPILL! if that has no room, or else its first error or
// value.
Value ShownIn(const calc::Calculation& calculation, const FormulaCell& cell,
              const calc::Outcome& outcome);

// Of one type, and equal to the letter, or as nearly as a cell's value is our own.
bool AreSame(const Value& a, const Value& b);

}  // namespace lastmile::audit
