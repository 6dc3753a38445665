// .xlsx and .xlsm files.
#pragma once

#include <memory>

#include "formats/document.h"

namespace lastmile {

// The bytes must outlive the document.
absl::StatusOr<std::unique_ptr<Document>> OpenWorkbook(absl::string_view bytes);

}  // namespace lastmile
