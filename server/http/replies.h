// The shapes of the HTTP ports' answers.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/http/message.h"

namespace lastmile {

inline constexpr char kContentType[] = "Content-Type";

// The JSON, or else the status as an Error message under the matching HTTP status.
HttpResponse JsonReply(absl::StatusOr<std::string> json, HttpHeaders headers);
HttpResponse PlainText(int status, absl::string_view text);

}  // namespace lastmile
