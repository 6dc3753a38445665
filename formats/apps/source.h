// Power Apps sources: .pa.yaml, and the older .fx.yaml.
#pragma once

#include <memory>

#include "formats/apps/app_names.h"

namespace lastmile {

// `names` are those of the app's other files. The locale tells only the encoding.
absl::StatusOr<std::unique_ptr<Document>> OpenAppSource(absl::string_view bytes, bool is_old,
                                                        AppNames names, const std::string& locale);

}  // namespace lastmile
