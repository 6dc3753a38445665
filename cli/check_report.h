// The formats in which `lastmile check` reports.
#pragma once

#include "cli/check_paths.h"
#include "cli/commands.h"

namespace lastmile {

// To standard output.
void PrintReport(const std::vector<PathReport>& reports, const CheckFlags& flags,
                 LocalService& service);

}  // namespace lastmile
