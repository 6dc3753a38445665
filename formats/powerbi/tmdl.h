// A .tmdl file: a part of a Power BI model, or a script that changes one.
#pragma once

#include <memory>
#include <string>

#include "formats/document.h"

namespace lastmile {

absl::StatusOr<std::unique_ptr<Document>> OpenTmdl(absl::string_view bytes,
                                                   const std::string& locale);

}  // namespace lastmile
