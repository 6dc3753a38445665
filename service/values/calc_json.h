// A calculation's request and report in JSON. docs/calculating.md has the fields.
#pragma once

#include <string>

#include "service/local_service.h"
#include "service/values/calculator.h"

namespace lastmile {

std::string ToJson(const CalcReport& report);

// Inputs are an object, from each cell to a number, a truth value, null, or what one would type.
absl::StatusOr<CalcRequest> CalcRequestFromJson(absl::string_view json);

// Calculates a workbook that has only the request's inputs, which may then be formulas. Gives the
// report, or else an error as ErrorJson does.
std::string CalculateJson(LocalService& service, absl::string_view request);

}  // namespace lastmile
