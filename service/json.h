// The API's JSON mapping.
#pragma once

#include <google/protobuf/message.h>

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

namespace lastmile {

// Fields at their defaults are written too.
std::string ToJson(const google::protobuf::Message& message);
absl::Status FromJson(absl::string_view json, google::protobuf::Message* message);
absl::StatusOr<std::string> JsonToBinary(absl::string_view json,
                                         const google::protobuf::Descriptor& type);

// It names the right spelling, if there is one that differs only in letter case.
absl::Status UnknownField(absl::string_view name);

// These find where each value ends, and leave its inside unchecked. They stop at an error.
absl::Status ForEachMember(
    absl::string_view object,
    absl::FunctionRef<absl::Status(absl::string_view, absl::string_view)> take);
absl::Status ForEachElement(absl::string_view array,
                            absl::FunctionRef<absl::Status(absl::string_view)> take);

}  // namespace lastmile
