// Measures whose names are taken, or that need their own values.
#pragma once

#include <vector>

#include "project/project.h"

namespace lastmile {

// None in a file that is no model's.
std::vector<Problem> FindBadMeasures(const Project& project, size_t file);

}  // namespace lastmile
