// What is wrong in the screens, controls and variables of an app, which no formula shows by itself.
#pragma once

#include <vector>

#include "project/apps/app.h"

namespace lastmile {

// Types and properties that do not exist, names that are taken, and how variables are set.
std::vector<Problem> FindInStructure(const App& app, size_t file);

}  // namespace lastmile
