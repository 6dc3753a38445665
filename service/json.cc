#include "service/json.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "lastmile/v1/repair.pb.h"
#include "re2/re2.h"
#include "service/wire.h"

namespace lastmile {
namespace {

constexpr char kTypePrefix[] = "type.googleapis.com";

absl::Status BadJson(absl::string_view cause) {
  return absl::InvalidArgumentError(absl::StrCat("bad JSON: ", cause));
}

bool Take(absl::string_view* rest, absl::string_view mark) {
  *rest = absl::StripLeadingAsciiWhitespace(*rest);
  return absl::ConsumePrefix(rest, mark);
}

// Up to the next mark outside its own strings and brackets. Empty if it does not end.
absl::string_view TakeValue(absl::string_view* rest) {
  size_t depth = 0;
  bool in_string = false;
  for (size_t at = 0; at < rest->size(); ++at) {
    const char c = (*rest)[at];
    if (in_string) {
      at += c == '\\' ? 1 : 0;
      in_string = c != '"';
    } else if (c == '"') {
      in_string = true;
    } else if (c == '{' || c == '[') {
      ++depth;
    } else if (depth == 0 && (c == ',' || c == ':' || c == '}' || c == ']')) {
      const absl::string_view value = rest->substr(0, at);
      rest->remove_prefix(at);
      return absl::StripAsciiWhitespace(value);
    } else if (c == '}' || c == ']') {
      --depth;
    }
  }
  return "";
}

absl::Status ForEach(absl::string_view rest, absl::string_view open, absl::string_view close,
                     absl::FunctionRef<absl::Status(absl::string_view*)> take_one) {
  if (!Take(&rest, open)) return BadJson(absl::StrCat("expected ", open));
  for (bool more = true; !Take(&rest, close); more = Take(&rest, ",")) {
    if (!more) return BadJson(absl::StrCat("expected , or ", close));
    LASTMILE_RETURN_IF_ERROR(take_one(&rest));
  }
  return absl::StripAsciiWhitespace(rest).empty() ? absl::OkStatus()
                                                  : BadJson("text follows the end");
}

}  // namespace

absl::Status UnknownField(absl::string_view name) {
  const google::protobuf::FileDescriptor& file = *v1::RepairRequest::descriptor()->file();
  for (int i = 0; i < file.message_type_count(); ++i) {
    for (int j = 0; j < file.message_type(i)->field_count(); ++j) {
      const std::string& known = file.message_type(i)->field(j)->json_name();
      if (name != known && absl::EqualsIgnoreCase(name, known)) {
        return BadJson(absl::StrCat("there is no field '", name, "'; write it as '", known, "'"));
      }
    }
  }
  return BadJson(absl::StrCat("there is no field '", IsUtf8(name) ? Excerpt(name) : "?", "' here"));
}

absl::StatusOr<std::string> JsonToBinary(absl::string_view json,
                                         const google::protobuf::Descriptor& type) {
  constexpr size_t kLongestCause = 200;
  static auto* const kResolver = google::protobuf::util::NewTypeResolverForDescriptorPool(
      kTypePrefix, google::protobuf::DescriptorPool::generated_pool());
  if (!IsUtf8(json)) return BadJson("it is not UTF-8");
  std::string binary;
  const auto status = google::protobuf::util::JsonToBinaryString(
      kResolver, absl::StrCat(kTypePrefix, "/", type.full_name()), {json.data(), json.size()},
      &binary);
  if (status.ok()) return binary;
  const std::string cause = status.message().as_string();
  static const RE2 kUnknown(R"((\w+): Cannot find field)");
  if (std::string name; RE2::PartialMatch(cause, kUnknown, &name)) return UnknownField(name);
  // Further lines quote the input, perhaps from inside a character.
  size_t end = std::min(cause.find('\n'), kLongestCause);
  while (!IsCharacterBoundary(cause, end)) --end;
  return BadJson(cause.substr(0, end));
}

absl::Status FromJson(absl::string_view json, google::protobuf::Message* message) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string binary,
                            JsonToBinary(json, *message->GetDescriptor()));
  return ParseBounded(binary, message);
}

absl::Status ForEachMember(
    absl::string_view object,
    absl::FunctionRef<absl::Status(absl::string_view, absl::string_view)> take) {
  return ForEach(object, "{", "}", [&](absl::string_view* rest) {
    absl::string_view name = TakeValue(rest);
    if (absl::ConsumePrefix(&name, "\"")) absl::ConsumeSuffix(&name, "\"");
    const absl::string_view value = Take(rest, ":") ? TakeValue(rest) : "";
    return value.empty() ? BadJson("a field is cut short") : take(name, value);
  });
}

absl::Status ForEachElement(absl::string_view array,
                            absl::FunctionRef<absl::Status(absl::string_view)> take) {
  return ForEach(array, "[", "]", [&](absl::string_view* rest) {
    const absl::string_view value = TakeValue(rest);
    return value.empty() ? BadJson("a list is cut short") : take(value);
  });
}

}  // namespace lastmile
