// The paths that an agent names, and is told of. Relative ones start at the first folder in reach.
#pragma once

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"
#include "cli/reach.h"

namespace lastmile::mcp {

// The full name of a file or folder within reach, which need not exist. The error for one beyond
// reach does not tell whether that exists.
absl::StatusOr<std::filesystem::path> ResolvePath(const Reach& reach, const std::string& given);

// The shortest name that resolves to this full one.
std::string ShortPath(const Reach& reach, const std::filesystem::path& path);

// A sentence on which files can be reached, and on how to change that.
std::string DescribeFolders(const Reach& reach);

}  // namespace lastmile::mcp
