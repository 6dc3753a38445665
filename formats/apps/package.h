// .msapp files, which are only read.
#pragma once

#include <memory>

#include "formats/document.h"

namespace lastmile {

absl::StatusOr<std::unique_ptr<Document>> OpenAppPackage(absl::string_view bytes);

}  // namespace lastmile
