// Weighs the engine's fixes by what only a whole Power BI model shows.
#pragma once

#include <string>
#include <vector>

#include "project/project.h"

namespace lastmile {

// `problem` is in a formula of a model's file. Its fixes that cannot work are dropped, and those
// that may well change what the model gives are left to a person.
void WeighModelFixes(const Project& project, size_t file, Problem* problem);

}  // namespace lastmile
