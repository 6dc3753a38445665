// What a program wrote that only its place shows to be wrong: a text where a formula goes, a
// formula in quotes, or one that its rule cannot take. No repair of the formula by itself would
// find these.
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
