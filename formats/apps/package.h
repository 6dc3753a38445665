// .msapp files, which are only read.
#pragma once

#include <memory>

#include "formats/document.h"

namespace lastmile {

// One that `only_lends` its references to sources need hold no app.
absl::StatusOr<std::unique_ptr<Document>> OpenAppPackage(absl::string_view bytes, bool only_lends);

}  // namespace lastmile
