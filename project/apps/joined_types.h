// The one type of a variable that is given several values.
#pragma once

#include <cstdint>

#include "absl/types/span.h"
#include "engine/semantics/types/value_type.h"

namespace lastmile {

// Records have the fields of any of them. What they disagree on is unknown, and so is a control's
// kind. With `may_be_more`, there are values besides these.
ValueType Joined(absl::Span<const ValueType> types, bool may_be_more, TypeStore* store);

// It changes when more becomes known of a type, or of its first few fields.
uint64_t FingerprintOf(const ValueType& type);

}  // namespace lastmile
