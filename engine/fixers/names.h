// Mends a name that is not in scope: by its spelling, by what should come before it, or as text.
#pragma once

#include "engine/fixers/fixer.h"

namespace lastmile {

void MendName(Suggestions& suggestions, const Mismatch& fault);
void MendMember(Suggestions& suggestions, const Mismatch& fault);
void MendColumn(Suggestions& suggestions, const Mismatch& fault);

// Puts before a bare name each enumeration that has it and fits its place.
void QualifyMember(Suggestions& suggestions, NodeIndex node, bool only_wanted = false);

}  // namespace lastmile
