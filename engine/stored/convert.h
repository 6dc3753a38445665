// Converts a valid formula between a language's usual form and a stored one.
#pragma once

#include <vector>

#include "engine/semantics/formula.h"

namespace lastmile {

// `stored` is a setting like the formula's own, in a stored form. Where there is no conversion,
// `faults` says why.
std::optional<Conversion> ConvertToStored(const Formula& formula, const Setting& stored,
                                          std::vector<Diagnostic>* faults);

// `usual` is the setting of the usual form in en-US, and `locale` that of the result.
Conversion ConvertToScreen(const Formula& formula, const Setting& usual, const Locale& locale);

}  // namespace lastmile
