// Power Apps sources: .pa.yaml, and the older .fx.yaml.
#pragma once

#include <memory>

#include "formats/document.h"
#include "formats/file_names.h"

namespace lastmile {

// The locale tells only the encoding.
absl::StatusOr<std::unique_ptr<Document>> OpenAppSource(absl::string_view bytes,
                                                        SourceFormat format,
                                                        const std::string& locale);

}  // namespace lastmile
