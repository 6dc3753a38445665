// Writes a formula that is valid in one locale as another does.
#pragma once

#include "engine/semantics/formula.h"

namespace lastmile {

// To its separators, the names of its functions, and its terms. Text stays as it is.
Edits ToLocale(const Formula& formula, const Locale& locale);

}  // namespace lastmile
