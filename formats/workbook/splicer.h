// Writes changes into a workbook's bytes, and leaves the rest of them as they are.
#pragma once

#include <map>
#include <string>

#include "formats/workbook/gatherer.h"

namespace lastmile {

// The new bytes of each part that changes or is added, by its name.
absl::StatusOr<std::map<std::string, std::string>> SpliceParts(const Archive& archive,
                                                               const Outline& outline,
                                                               const SiteIndex& index,
                                                               Document::Mend mend);

}  // namespace lastmile
