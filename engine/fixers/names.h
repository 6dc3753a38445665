// Mends a name that is not in scope: by its spelling, by what should come before it, or as text.
#pragma once

#include "engine/fixers/fixer.h"

namespace lastmile {

void MendName(Fixer& fixer, const MeaningFault& fault);
void MendMember(Fixer& fixer, const MeaningFault& fault);
void MendColumn(Fixer& fixer, const MeaningFault& fault);

// Puts before a bare name each enumeration that has it and fits its place.
void QualifyMember(Fixer& fixer, NodeIndex node, bool only_wanted = false);

}  // namespace lastmile
