#include "server/call.h"

#include <random>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "re2/re2.h"
#include "service/translator.h"

namespace lastmile {
namespace {

std::string RequestId(absl::string_view given) {
  constexpr size_t kLongestId = 64;
  const auto is_safe = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-';
  };
  if (!given.empty() && given.size() <= kLongestId && absl::c_all_of(given, is_safe))
    return std::string(given);
  static std::atomic<uint64_t> next = uint64_t{std::random_device()()} << 32;
  return absl::StrCat(absl::Hex(next++, absl::kZeroPad16));
}

// A later version may add fields, which are left out.
std::string TraceParent(absl::string_view given) {
  static const RE2 kShape("([0-9a-f]{2}-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2})(-.*)?");
  static const RE2 kForbidden("ff.*|00.{53}.+|..-0{32}.*|.{35}-0{16}.*");
  const re2::StringPiece text(given.data(), given.size());
  std::string known;
  if (given.empty() || RE2::FullMatch(text, kForbidden)) return "";
  return RE2::FullMatch(text, kShape, &known) ? known : "";
}

}  // namespace

void Call::ReadHeaders(absl::FunctionRef<absl::string_view(const char*)> header) {
  id = RequestId(header("x-request-id"));
  traceparent = TraceParent(header("traceparent"));
  message_locale = BestTongue(header("accept-language"));
}

}  // namespace lastmile
