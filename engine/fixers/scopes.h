// Mends a name in a grid or a tabular model: as a local one, or by saying whose it is.
#pragma once

#include "engine/fixers/fixer.h"

namespace lastmile {

void MendMisnamed(Fixer& fixer, const MeaningFault& fault);
// Puts its table before a column, or its sheet before a sheet's own name.
void AddOwner(Fixer& fixer, const MeaningFault& fault);

}  // namespace lastmile
