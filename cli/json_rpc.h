// JSON-RPC 2.0, as the servers for editors and for agents both speak it. Each frames the messages
// in its own way.
#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"

namespace lastmile::rpc {

using Json = nlohmann::json;

inline constexpr int kParseError = -32700;
inline constexpr int kInvalidRequest = -32600;
inline constexpr int kMethodNotFound = -32601;
inline constexpr int kInvalidParameters = -32602;

struct Call {
  bool is_request = false;  // Otherwise it is a notification, whose reply is dropped.
  std::string method;
  Json parameters = Json::object();
};

// Replies, as yet without their ids.
Json Success(Json result);
Json Failure(int code, absl::string_view message);
Json UnknownMethod(const Call& call);

// What becomes of a message that does not say "jsonrpc": "2.0".
enum class Unversioned : uint8_t { kTaken, kRefused };

// The text of the reply to a message, if it gets one. `handle` hears only of well-formed calls, and
// may read their parameters unchecked: an exception of the JSON library's refuses them.
std::optional<std::string> Answer(absl::string_view message, Unversioned unversioned,
                                  absl::FunctionRef<Json(const Call&)> handle);

// The text of a failure in reply to a message that is not read. It has the message's id, if that
// can be found in as much of the message as is given.
std::string Refuse(absl::string_view message, int code, absl::string_view cause);

std::string Notification(const char* method, Json parameters);

// On one line. Bytes that are not UTF-8 become U+FFFD.
std::string TextOf(const Json& value);

}  // namespace lastmile::rpc
