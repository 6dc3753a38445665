// Reads the JSON that Studio saves. A member that is missing, or of another type, is empty.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile {

using Json = nlohmann::json;

inline absl::StatusOr<Json> ParsePart(absl::string_view name, absl::string_view bytes) {
  constexpr size_t kBytesForValue = 100;
  const size_t values = absl::c_count_if(bytes, [](char c) { return c == ',' || c == '['; });
  LASTMILE_RETURN_IF_ERROR(Oversight::Permit(bytes.size() + values * kBytesForValue));
  Json part = Json::parse(bytes, nullptr, /*allow_exceptions=*/false);
  if (!part.is_discarded()) return part;
  return absl::InvalidArgumentError(absl::StrCat("its part ", Excerpt(name), " is not JSON"));
}

inline const Json& Member(const Json& object, const char* name) {
  static const Json kMissing;
  const auto found = object.find(name);
  return found == object.end() ? kMissing : *found;
}

inline std::string TextOf(const Json& value) {
  return value.is_string() ? value.get<std::string>() : "";
}
inline std::string TextOf(const Json& object, const char* name) {
  return TextOf(Member(object, name));
}

// Of JSON that is held as a string in other JSON.
inline Json Inner(const Json& value) {
  Json inner = Json::parse(TextOf(value), nullptr, /*allow_exceptions=*/false);
  if (inner.is_discarded()) return {};
  return inner;
}

}  // namespace lastmile
