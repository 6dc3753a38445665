// Runs the selected checks over a project.
#pragma once

#include <map>
#include <vector>

#include "project/options.h"
#include "project/project.h"

namespace lastmile {

// Each file's problems in its own order, by the file's index in the project.
using ProblemsByFile = std::map<size_t, std::vector<Problem>>;

// Each of `files` has an entry. The project's other files only lend their names.
ProblemsByFile FindProblems(const Project& project, const std::vector<size_t>& files,
                            const CodeFilter& filter, size_t threads);

}  // namespace lastmile
