// Problems as their authors would see them.
#pragma once

#include <optional>

#include "project/project.h"

namespace lastmile {

// Nothing where that is how the file holds the formula, or where the problem lies in the
// difference.
std::optional<Shown> ShownOf(const Project& project, size_t file, const Problem& problem);

}  // namespace lastmile
