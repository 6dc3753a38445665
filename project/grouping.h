// Tells by their names which files are one project.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"

namespace lastmile {

// All under a folder of this name may be one app's sources.
inline constexpr char kSourcesFolder[] = "Src";
// Its sources belong with those beside it.
inline constexpr char kComponentsFolder[] = "Components";

// Sources are one app if this is the same for them. It is the nearest "Src" above, if that holds
// sources itself, and else the source's own folder or the one that holds its "Components".
std::filesystem::path FolderOfApp(
    const std::filesystem::path& source,
    absl::FunctionRef<bool(const std::filesystem::path& folder)> holds_sources);

// The indices of each project's files, in the order of their names.
std::vector<std::vector<size_t>> GroupIntoProjects(const std::vector<std::string>& names);

}  // namespace lastmile
