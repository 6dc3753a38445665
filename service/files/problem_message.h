// A problem as the API's message.
#pragma once

#include <string>

#include "formats/problem.h"
#include "lastmile/v1/repair.pb.h"

namespace lastmile {

v1::Problem ToMessage(const std::string& path, const Problem& problem, v1::OffsetUnit unit);

}  // namespace lastmile
