// The engine's public interface: load a language, then repair formulas in it.
//
// Every candidate is valid in its language, stays within the language's cost cap,
// and differs from the input only at its edits. A spent budget or a silent model
// lowers quality, never validity.
//
// A Language is immutable, so any number of threads may use one at once.
#pragma once

#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"
#include "engine/request.h"

namespace lastmile {

struct Language;
class Model;

// Loads the pack in `folder`. The error has a line for each problem, as "file:line: cause".
absl::StatusOr<std::shared_ptr<const Language>> LoadLanguage(const std::filesystem::path& folder);

// What the pack extends or includes is sought beside it, and then in `library`, a folder of packs.
absl::StatusOr<std::shared_ptr<const Language>> LoadLanguage(const std::filesystem::path& folder,
                                                             const std::filesystem::path& library);

// Prepares a context once, for any number of requests. The language must outlive the result.
absl::StatusOr<std::shared_ptr<const ContextIndex>> IndexContext(const Language& language,
                                                                 Context context);

// Fails, with INVALID_ARGUMENT, only for a request that can never succeed. Waits
// for `model` if there is one; engine/repair_job.h has the form that does not.
absl::StatusOr<Result> Repair(const Language& language, Request request, Model* model = nullptr);

}  // namespace lastmile
