// What an agent is told of the files that were checked or fixed.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "cli/check_paths.h"
#include "cli/json_rpc.h"
#include "cli/mcp/brevity.h"

namespace lastmile::mcp {

// The properties that each of the next two gives an answer.
extern const char kProblemsAnswer[];
extern const char kChangesAnswer[];

// The totals, a page of the problems with the errors first, and the files that failed. If all
// did, that is an error.
absl::StatusOr<rpc::Json> ReportProblems(const Reach& reach, const std::vector<PathReport>& reports,
                                         Page page);

void AddChanges(const Reach& reach, const std::vector<PathReport>& reports, Page page,
                rpc::Json* answer);

}  // namespace lastmile::mcp
