#include "server/http/replies.h"

#include "absl/strings/str_cat.h"
#include "service/api.h"
#include "service/json.h"

namespace lastmile {
namespace {

int HttpStatusOf(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kOk:
      return 200;
    case absl::StatusCode::kInvalidArgument:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kOutOfRange:
      return 413;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 500;
  }
}

}  // namespace

HttpResponse JsonReply(absl::StatusOr<std::string> json, HttpHeaders headers) {
  const absl::Status status = json.status();
  headers.emplace_back(kContentType, "application/json; charset=utf-8");
  if (absl::IsResourceExhausted(status)) headers.emplace_back("Retry-After", "1");
  if (absl::IsUnauthenticated(status)) headers.emplace_back("WWW-Authenticate", "Bearer");
  return {HttpStatusOf(status.code()), status.ok() ? *std::move(json) : ToJson(ToMessage(status)),
          std::move(headers)};
}

HttpResponse PlainText(int status, absl::string_view text) {
  return {status, absl::StrCat(text, "\n"), {{kContentType, "text/plain"}}};
}

}  // namespace lastmile
