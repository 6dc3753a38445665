// Writes whole files, without changing who may use them.
#pragma once

#include <filesystem>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace lastmile {

// A reader, or a crash, sees the old file or the new one and never a part. The file keeps its
// owner, group, mode and ACL, and its other attributes where it can. If it would lose one of the
// four, or has further hard links, it is left alone and the error says so.
//
// A new file that is a copy of `original` is open to nobody to whom that is closed. A pipe or a
// device is simply written to.
absl::Status WriteAtomically(const std::filesystem::path& path, absl::string_view bytes,
                             const std::filesystem::path& original = {});

}  // namespace lastmile
