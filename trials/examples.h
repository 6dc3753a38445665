// Tries a pack's own examples.
#pragma once

#include "absl/status/statusor.h"
#include "engine/pack/language.h"
#include "engine/request.h"

namespace lastmile {

// Whether a place is in the pack itself, and not in one that it extends.
bool IsOwn(const Language& language, const std::string& place);

absl::StatusOr<Result> TryExample(const Language& language, const Example& example,
                                  std::vector<std::string> disabled = {}, bool check = false);

// How many there are, or a line for each that fails. An entry's example must be repaired by that
// very entry. No model takes part, so that a failure is the rules' own.
absl::StatusOr<size_t> CheckExamples(const Language& language);

}  // namespace lastmile
