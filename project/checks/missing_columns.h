// Relationships, sort orders and levels that name a column which the model does not have.
#pragma once

#include <vector>

#include "project/project.h"

namespace lastmile {

// None in a file that is no model's, or in a model of which a part is missing.
std::vector<Problem> FindMissingColumns(const Project& project, size_t file);

}  // namespace lastmile
