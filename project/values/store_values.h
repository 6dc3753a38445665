// Writes a calculation's values into the workbook that it came from.
#pragma once

#include <string>

#include "absl/types/span.h"
#include "calc/calculation.h"
#include "formats/open.h"

namespace lastmile {

// The file's new bytes, which are empty if it has all those values already. They are opened again,
// and given only if each value reads back, and each formula is as it was.
//
// An unknown is never stored. Its cell keeps what it had, unless that is a writer's placeholder, or
// `inputs` may have made it stale.
absl::StatusOr<std::string> StoreValues(const OpenFile& file, const calc::Calculation& calculation,
                                        absl::Span<const calc::Place> inputs);

}  // namespace lastmile
