// A call's line in the log. It quotes nothing of the request.
#pragma once

#include <chrono>
#include <optional>

#include "server/call.h"
#include "server/log.h"

namespace lastmile {

// `items` and `time` are for a call that was admitted.
void LogCall(Level level, const char* message, const Call& call, const absl::Status& status,
             std::optional<size_t> items = {}, std::chrono::steady_clock::duration time = {});

}  // namespace lastmile
