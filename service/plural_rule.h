// Works out the `plural=` expression of a catalog's header.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"

namespace lastmile {

// Nothing if the rule cannot be read. It is C, with n, numbers, brackets, %, comparisons, &&, ||
// and ?:.
std::optional<uint64_t> PluralForm(absl::string_view rule, uint64_t count);

}  // namespace lastmile
