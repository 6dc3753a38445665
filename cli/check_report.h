// The formats in which `lastmile check` reports.
#pragma once

#include "cli/commands.h"

namespace lastmile {

// To standard output.
void PrintReport(const std::vector<FileReport>& reports, const CheckFlags& flags);

}  // namespace lastmile
