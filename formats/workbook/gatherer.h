// Reads a workbook's cells and formulas into a document.
#pragma once

#include "absl/container/flat_hash_map.h"
#include "formats/document.h"
#include "formats/workbook/outline.h"

namespace lastmile {

// Finds a site by the key of any of its formulas.
using SiteIndex = absl::flat_hash_map<uint64_t, uint32_t>;

absl::StatusOr<SiteIndex> Gather(const Archive& archive, const Outline& outline,
                                 Document* document);

}  // namespace lastmile
