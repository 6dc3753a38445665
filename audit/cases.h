// Watches a whole book, and sorts what goes wrong by fill and by kind.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "audit/mend/trial.h"
#include "audit/signs/sign.h"
#include "audit/watch/survey.h"

namespace lastmile::audit {

// One thing that goes wrong in some cells of one fill.
struct Case {
  const char* code;
  Patient patient;
  std::vector<Sign> signs;  // At least one for each bad cell. The first is the first cell's.
  Value error = {};         // That the first cell shows, or that a guard hides there.
};

struct Cases {
  std::vector<FormulaCells> fills;  // The patients look into these.
  std::vector<Case> cases;
  std::vector<bool> matches_keys;  // By fill.
  std::vector<bool> has_sign;      // By the book's formula.
  // Cells that hold an error and no formula, with the formulas that show it.
  std::map<Place, FormulaCells> typed_errors;
};

// With `only`, no other fill is watched.
Cases GatherCases(calc::Calculation& calculation, Survey& survey, std::optional<uint32_t> only);

}  // namespace lastmile::audit
