// Lets the best repair say what is wrong, where a parser can only say where it stopped.
#pragma once

#include <vector>

#include "engine/request.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// Words the first fault of a formula that is not well formed by the edit that mends it. Its code
// stays.
void Advise(const Formula& formula, const Edits& repair, Diagnostic* fault);

// Drops the later faults that have the same cause as an earlier one.
void MergeFaults(const Formula& formula, const Edits& repair, std::vector<Diagnostic>* faults);

}  // namespace lastmile
