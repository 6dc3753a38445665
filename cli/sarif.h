// A check's report as SARIF 2.1.0.
#pragma once

#include <string>
#include <vector>

#include "cli/check_paths.h"
#include "service/local_service.h"

namespace lastmile {

// The service's packs describe the rules.
std::string SarifOf(const std::vector<PathReport>& reports, LocalService& service,
                    const std::string& language_of_csv);

}  // namespace lastmile
