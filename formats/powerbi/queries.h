// A .dax file: queries, one expression, or several that each have a heading such as "Net =".
#pragma once

#include <memory>
#include <string>

#include "formats/document.h"

namespace lastmile {

absl::StatusOr<std::unique_ptr<Document>> OpenDaxQueries(absl::string_view bytes,
                                                         const std::string& locale);

}  // namespace lastmile
