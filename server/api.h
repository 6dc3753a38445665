// Converts between the API's messages and the engine's values.
#pragma once

#include "absl/status/statusor.h"
#include "engine/repair.h"
#include "lastmile/v1/repair.pb.h"
#include "server/catalog.h"

namespace lastmile {

inline constexpr int kMaxBatchItems = 1000;
inline constexpr std::chrono::milliseconds kDefaultTimeBudget{500};

// The deadline is left for the caller to set.
absl::StatusOr<Request> FromMessage(const v1::RepairRequest& message);
Request::Clock::duration TimeBudget(const v1::RepairRequest& message,
                                    Request::Clock::duration otherwise);

v1::RepairResponse ToMessage(const v1::RepairRequest& request, const ServedLanguage& served,
                             Result result);
v1::Error ToMessage(const absl::Status& status);
v1::ListLanguagesResponse ToMessage(const Catalog& catalog);

// With the API's JSON mapping. Fields at their defaults are written too.
std::string ToJson(const google::protobuf::Message& message);
absl::Status FromJson(absl::string_view json, google::protobuf::Message* message);

}  // namespace lastmile
