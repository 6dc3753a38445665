#include "server/call_log.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

// A status's message may quote the caller, so only those that never do are logged.
absl::string_view ReasonOf(const absl::Status& status) {
  if (absl::IsInvalidArgument(status)) {
    if (absl::StartsWith(status.message(), "bad JSON")) return "the JSON is bad";
    const bool may_quote = absl::StrContains(status.message(), '\'');
    return may_quote ? "a field has a bad value" : status.message();
  }
  return absl::IsNotFound(status) ? "the language is unknown" : status.message();
}

}  // namespace

void LogCall(Level level, const char* message, const Call& call, const absl::Status& status,
             std::optional<size_t> items, std::chrono::steady_clock::duration time) {
  if (!IsLogged(level)) return;
  Log(level, message,
      {{"request_id", call.id},
       {call.traceparent.empty() ? nullptr : "traceparent", call.traceparent},
       {"status", absl::StatusCodeToString(status.code())},
       {items ? (call.method == Method::kCheckFiles ? "files" : "formulas") : nullptr,
        absl::StrCat(items.value_or(0))},
       {"reason", ReasonOf(status)},
       {items ? "ms" : nullptr,
        absl::StrCat(std::chrono::duration<float, std::milli>(time).count())}});
}

}  // namespace lastmile
