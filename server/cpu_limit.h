// How many cores this process may use.
#pragma once

#include <cstddef>
#include <filesystem>

namespace lastmile {

// The lesser of its affinity mask and its control groups' quotas, rounded up. `root`
// is where /proc and /sys are.
size_t UsableCores(const std::filesystem::path& root = "/");

}  // namespace lastmile
