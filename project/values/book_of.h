// From a workbook as it was read to one that can be calculated.
#pragma once

#include "absl/status/statusor.h"
#include "calc/cells/book.h"
#include "engine/repair.h"
#include "formats/document.h"

namespace lastmile {

// What the file holds for the cell. Blank if it has none.
calc::Value StoredValueOf(const Grid& grid, const Cell& cell);

// The document and the language must outlive the book. Its fills are the document's sites, and
// then one for all the cells that have no formula that can be run.
absl::StatusOr<calc::Book> BookOf(const Document& document, const Language& language);

}  // namespace lastmile
