// From a formula as a file holds it to what its author sees.
#pragma once

#include "engine/semantics/formula.h"

namespace lastmile {

// Of a formula that has a tree. What is in the screen's form already stays as it is.
Edits ToScreen(const Formula& formula);

}  // namespace lastmile
