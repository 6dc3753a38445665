// A calculation's request and report in JSON. docs/calculating.md has the fields.
#pragma once

#include <string>

#include "service/local_service.h"
#include "service/values/calculator.h"

namespace lastmile {

std::string ToJson(const CalcReport& report);
// An item of one of its lists.
std::string ToJson(const CalcReport::Cell& cell);
std::string ToJson(const CalcReport::Group& group);
std::string ToJson(const CalcReport::Part& part);

// Inputs are an object, from each cell to a number, a truth value, null, or what one would type.
absl::StatusOr<CalcRequest> CalcRequestFromJson(absl::string_view json);

// Calculates a workbook that has only the request's inputs, which may then be formulas.
absl::StatusOr<CalcReport> CalculateEntries(LocalService& service, CalcRequest request);
// The same in JSON. Gives the report, or else an error as ErrorJson does.
std::string CalculateJson(LocalService& service, absl::string_view json);

}  // namespace lastmile
