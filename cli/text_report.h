// The report of `lastmile check` that a person reads.
#pragma once

#include <vector>

#include "cli/check_paths.h"
#include "cli/commands.h"

namespace lastmile {

// By file and by sheet, the worst first.
void PrintText(const std::vector<PathReport>& reports, const CheckFlags& flags);

}  // namespace lastmile
