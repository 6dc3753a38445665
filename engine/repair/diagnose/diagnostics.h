// Tells an author what is wrong with a formula as it stands.
#pragma once

#include <vector>

#include "engine/semantics/formula.h"

namespace lastmile {

// The first fault of a formula that is not valid, then the later tokens that
// are wrong whatever comes before them. The best repair, if any, words the first, and tells which
// have one cause.
std::vector<Diagnostic> Diagnose(const Formula& formula, const Edits& repair);

// Every code that a diagnostic or a finding of the language can have.
std::vector<std::string> CodesOf(const Language& language);

}  // namespace lastmile
