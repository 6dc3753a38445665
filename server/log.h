// The server's log, on standard error. Nothing that a caller wrote may go in it but
// a request id and a traceparent.
#pragma once

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace lastmile {

enum class Level : uint8_t { kDebug, kInfo, kWarning, kError };

// One with a null name is left out.
using LogFields = std::initializer_list<std::pair<const char*, absl::string_view>>;

// Call it before other threads log.
void SetUpLog(Level least, bool json);
bool IsLogged(Level level);
void Log(Level level, absl::string_view message, LogFields fields = {});

}  // namespace lastmile
