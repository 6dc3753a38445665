// A .bim file: a whole Power BI or Analysis Services model, in JSON.
#pragma once

#include <memory>
#include <string>

#include "formats/document.h"

namespace lastmile {

absl::StatusOr<std::unique_ptr<Document>> OpenBim(absl::string_view bytes,
                                                  const std::string& locale);

}  // namespace lastmile
