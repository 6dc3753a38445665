// CSV and TSV files, whose formulas are the cells that start with "=".
#pragma once

#include <memory>

#include "formats/document.h"

namespace lastmile {

// The separator is found from the text. `usual` wins a tie.
absl::StatusOr<std::unique_ptr<Document>> OpenTable(absl::string_view bytes, char usual,
                                                    Dialect dialect);

}  // namespace lastmile
