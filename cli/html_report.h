// The report of `lastmile check` as one page, which needs no other file and makes no request.
#pragma once

#include <vector>

#include "cli/check_paths.h"

namespace lastmile {

// Their checker must have made views.
void PrintHtml(const std::vector<PathReport>& reports);

}  // namespace lastmile
