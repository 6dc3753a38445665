// Power Apps sources: .pa.yaml, and the older .fx.yaml.
#pragma once

#include <memory>

#include "formats/document.h"

namespace lastmile {

// The locale tells only the encoding.
absl::StatusOr<std::unique_ptr<Document>> OpenAppSource(absl::string_view bytes, bool is_old,
                                                        const std::string& locale);

}  // namespace lastmile
