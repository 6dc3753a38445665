// Runs the fixes that were found without values, to show what each would give.
#pragma once

#include <vector>

#include "calc/calculation.h"
#include "formats/problem.h"

namespace lastmile {

// Gives each problem in a cell its value, and each of its fixes theirs. A fix that gives an error
// then comes after those that give none, one that makes a circle goes, and one whose spill has no
// room is not safe. A warning goes if the data shows that its fix would be the mistake.
void RunFixes(calc::Calculation& calculation, std::vector<Problem>* problems);

}  // namespace lastmile
