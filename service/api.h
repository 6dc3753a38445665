// Converts between the API's messages and the engine's values.
#pragma once

#include "absl/status/statusor.h"
#include "engine/repair.h"
#include "lastmile/v1/repair.pb.h"
#include "service/catalog.h"
#include "service/translator.h"

namespace lastmile {

inline constexpr int kMaxBatchItems = 1000;
// The most that one call may send, over gRPC or HTTP.
inline constexpr int kMaxMessageBytes = 16 << 20;
inline constexpr std::chrono::milliseconds kDefaultTimeBudget{500};

Context FromMessage(const v1::Context& message);
// The deadline is left for the caller to set.
absl::StatusOr<Request> FromMessage(const v1::RepairRequest& message, const Language& language);
absl::Status CheckUnit(v1::OffsetUnit unit);
Request::Clock::duration TimeBudget(const v1::RepairRequest& message,
                                    Request::Clock::duration otherwise);

v1::RepairResponse ToMessage(const v1::RepairRequest& request, const ServedLanguage& served,
                             Result result);
// Both are of `formula`.
v1::Span ToMessage(Span span, absl::string_view formula, v1::OffsetUnit unit);
v1::Candidate ToMessage(Candidate candidate, absl::string_view formula, v1::OffsetUnit unit,
                        const Translator& translator);
v1::Severity ToMessage(Severity severity);
v1::Error ToMessage(const absl::Status& status);
v1::ListLanguagesResponse ToMessage(const Catalog& catalog);

}  // namespace lastmile
