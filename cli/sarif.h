// A check's report as SARIF 2.1.0.
#pragma once

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "cli/check_paths.h"
#include "service/local_service.h"

namespace lastmile {

// `describe` words a problem. The service's packs describe the rules.
std::string SarifOf(const std::vector<PathReport>& reports,
                    absl::FunctionRef<std::string(const Problem&)> describe, LocalService& service,
                    const std::string& language_of_csv);

}  // namespace lastmile
