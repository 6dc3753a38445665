// Texts that a program wrote where a formula goes, and formulas that it wrote as text. Only the
// place in which one stands can tell, so no repair of the formula by itself would find them.
#pragma once

#include <optional>
#include <string>

#include "project/project.h"

namespace lastmile {

// `result` is the engine's for the formula. The problem takes the place of all that it has.
std::optional<Problem> FindMisread(const Project& project, size_t site, const std::string& formula,
                                   const Result& result);

// Of a valid formula that is stored with its "=". Any other loses that when it is repaired.
Problem ExtraEqualsOf(const Site& site, const std::string& formula);

}  // namespace lastmile
