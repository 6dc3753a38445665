// The texts that a workbook's cells refer to by number.
#pragma once

#include "formats/archive.h"
#include "formats/grid.h"

namespace lastmile {

// How a text is pronounced, which is stored inside it.
inline constexpr absl::string_view kPhonetics = "rPh";

// The string that cells call 0 has the id 1, and so on.
absl::StatusOr<TextPool> ReadSharedStrings(const Archive& archive, Archive::Entry part);

}  // namespace lastmile
