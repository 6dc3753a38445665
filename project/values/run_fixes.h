// Runs the fixes that were found without values, to show what each would give.
#pragma once

#include <vector>

#include "calc/calculation.h"
#include "formats/document.h"

namespace lastmile {

// Gives each problem in a cell its value, and each of its fixes theirs. A fix that gives an error
// then comes after those that give none, unless it is safe.
void RunFixes(const Document& book, calc::Calculation& calculation, std::vector<Problem>* problems);

}  // namespace lastmile
