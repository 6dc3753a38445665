// Says why a calculated book is wrong, and what mends it: trace, propose, run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audit/mend/retypings.h"

namespace lastmile::audit {

// A change to a fill's formula that was run in all its cells, and left the good ones as they were.
struct Remedy {
  Edits edits;  // To the fill's text. Each takes the place of whole tokens.
  Wording advice;
  double confidence;
  bool as_array;  // Its cells must be calculated as arrays, which they were not.
  Value after;    // In the cause's first cell.
  size_t mends;   // The spoiled cells too.
  bool only_hides;
};

struct DataRemedy {
  std::vector<Retyping> cells;
  Value after;
  size_t mends = 0;
};

struct Cause {
  const char* code;
  Wording message;
  std::optional<uint32_t> fill;   // None where errors were typed into the cells.
  Span span = {};                 // In the fill's text.
  std::vector<Place> cells = {};  // In which it begins. The message is of the first.
  std::vector<Place> spoiled = {};
  Value value = {};  // Of the first.
  // The data that is behind it. Causes that have its cell and their code in common are one.
  Datum culprit = {};
  std::vector<Remedy> remedies = {};  // Best first.
  std::optional<DataRemedy> data = {};
};

// How a book is calculated to be checked: as it would be if it were opened now, but that what is
// random is unknown.
calc::Options OptionsToCheck(std::chrono::duration<double> time_limit, int64_t steps_for_formula);

// Whether a formula would make a mistake that gives no error, in that cell.
bool ShowsSign(calc::Calculation& calculation, Survey& survey, const calc::Fill& fill,
               const FormulaCell& cell);

// With `only`, no other fill is looked at. What is unknown neither makes nor refutes a cause.
std::vector<Cause> FindCauses(calc::Calculation& calculation,

                              std::optional<uint32_t> only = {});

}  // namespace lastmile::audit
