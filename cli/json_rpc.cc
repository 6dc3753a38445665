#include "cli/json_rpc.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"
#include "service/json.h"

namespace lastmile::rpc {
namespace {

// The library copies, compares and writes a value by recursion.
constexpr int kDeepest = 128;

bool IsTooDeep(absl::string_view text) {
  int depth = 0;
  bool in_string = false;
  for (size_t at = 0; at < text.size() && depth <= kDeepest; ++at) {
    const char c = text[at];
    if (c == '\\') ++at;
    in_string ^= c == '"';
    if (!in_string) depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
  }
  return depth > kDeepest;
}

Json Parse(absl::string_view text) {
  return Json::parse(text.begin(), text.end(), nullptr, /*allow_exceptions=*/false);
}

bool IsId(const Json& id) { return id.is_string() || id.is_number(); }

std::string Addressed(Json reply, Json id) {
  reply["jsonrpc"] = "2.0";
  reply["id"] = IsId(id) ? std::move(id) : Json();
  return TextOf(reply);
}

// Why an object is no call. Null if it is one.
const char* FaultOf(const Json& message, Unversioned unversioned) {
  if (unversioned == Unversioned::kRefused && message.value("jsonrpc", Json()) != "2.0")
    return R"(a message needs "jsonrpc": "2.0")";
  if (!message.contains("method") || !message["method"].is_string())
    return "a message needs the name of a method";
  if (message.contains("id") && !IsId(message["id"])) return "an id is a string or a number";
  if (message.contains("params") && !message["params"].is_structured() &&
      !message["params"].is_null())
    return "the parameters are not an object";
  return nullptr;
}

}  // namespace

Json Success(Json result) { return {{"result", std::move(result)}}; }

Json Failure(int code, absl::string_view message) {
  return {{"error", {{"code", code}, {"message", std::string(message)}}}};
}

Json UnknownMethod(const Call& call) {
  return Failure(kMethodNotFound,
                 absl::StrCat("lastmile does not offer '", Excerpt(call.method), "'"));
}

std::optional<std::string> Answer(absl::string_view text, Unversioned unversioned,
                                  absl::FunctionRef<Json(const Call&)> handle) {
  if (IsTooDeep(text)) {
    return Refuse(text, kInvalidRequest,
                  absl::StrCat("the message is nested more than ", kDeepest, " deep"));
  }
  Json message = Parse(text);
  if (message.is_discarded()) return Refuse(text, kParseError, "the message is not JSON in UTF-8");
  if (!message.is_object()) return Refuse("", kInvalidRequest, "the message is not a JSON object");
  // We ask nothing, and to answer a reply might start an endless exchange.
  if (!message.contains("method") && (message.contains("result") || message.contains("error")))
    return std::nullopt;
  if (const char* fault = FaultOf(message, unversioned))
    return Addressed(Failure(kInvalidRequest, fault), message["id"]);

  Call call = {.is_request = message.contains("id"), .method = message["method"]};
  if (!message["params"].is_null()) call.parameters = std::move(message["params"]);
  Json reply;
  try {
    reply = handle(call);
  } catch (const Json::exception&) {
    reply = Failure(kInvalidParameters, "a parameter is missing, or is of the wrong type");
  }
  if (!call.is_request) return std::nullopt;
  return Addressed(std::move(reply), message["id"]);
}

std::string Refuse(absl::string_view message, int code, absl::string_view cause) {
  // Without its id, a client would wait for the reply for ever.
  Json id;
  ForEachMember(message, [&](absl::string_view name, absl::string_view value) {
    if (name == "id" && !IsTooDeep(value)) id = Parse(value);
    return absl::OkStatus();
  }).IgnoreError();
  return Addressed(Failure(code, cause), std::move(id));
}

std::string Notification(const char* method, Json parameters) {
  return TextOf({{"jsonrpc", "2.0"}, {"method", method}, {"params", std::move(parameters)}});
}

std::string TextOf(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace lastmile::rpc
