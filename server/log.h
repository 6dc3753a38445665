// The server's log, on standard error. Nothing that a caller wrote may go in it but
// a request id.
#pragma once

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace lastmile {

enum class Level : uint8_t { kDebug, kInfo, kWarning, kError };

// Call it before other threads log.
void SetUpLog(Level least, bool json);
bool IsLogged(Level level);
void Log(Level level, absl::string_view message,
         std::initializer_list<std::pair<const char*, absl::string_view>> fields = {});

// The caller's id if it is a short run of letters, digits, '.', '_' and '-'. Else a new one.
std::string RequestId(absl::string_view given);

}  // namespace lastmile
