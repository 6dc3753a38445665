// Writes a formula that is valid in one locale as another does.
#pragma once

#include "engine/syntax/parsed.h"

namespace lastmile {

// To its separators, the names of its functions, and its terms. Text stays as it is.
Edits ToLocale(const Parsed& formula, const Locale& locale);

}  // namespace lastmile
