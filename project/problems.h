// Makes the problems that the engine does not find.
#pragma once

#include <string>

#include "formats/problem.h"

namespace lastmile {

// An error in no formula, which marks all of `text`.
Problem ProblemWith(std::string place, std::string text, const char* code, Wording message);

// The fix that writes another text in the place of all of a problem's.
Candidate Replacing(const Problem& problem, std::string text, double confidence, bool safe);

}  // namespace lastmile
