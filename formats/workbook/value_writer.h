// Puts values into the cells of a sheet, and leaves all its other bytes as they are.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "formats/archive.h"
#include "formats/document.h"

namespace lastmile {

// The part's new bytes. Rows and cells that it lacks are added.
absl::StatusOr<std::string> WriteValues(const Archive& archive, Archive::Entry sheet,
                                        absl::Span<const NewValue> values);

}  // namespace lastmile
