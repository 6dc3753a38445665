// Reads a pack's tab-separated tables.
#pragma once

#include <vector>

#include "engine/pack/pack_source.h"

namespace lastmile {

// The first row names the columns, in any order, and must have the first of `columns`.
// Blank rows and rows that start with "#" are passed over, and missing cells are empty.
Table ParseTable(absl::string_view text, absl::string_view file,
                 const std::vector<absl::string_view>& columns, ErrorList* errors);

}  // namespace lastmile
