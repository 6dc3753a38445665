// Checks and fixes files and folders on the disk, for the command and for Python.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "cli/reach.h"
#include "service/files/checker.h"

namespace lastmile {

enum class Fixing : uint8_t { kNone, kPreview, kWrite };

struct PathReport {
  std::filesystem::path path;
  absl::Status status;  // Why it could not be read, or written. It is then as it was.
  size_t formulas = 0;
  std::vector<Problem> problems = {};  // After the changes.
  std::vector<AppliedFix> changes = {};
  size_t fixed = 0;  // How many problems those were for. A fill's is one.
  size_t known = 0;  // How many a baseline set aside.
  Translator translator = {};
  FileReport viewed = {};  // If the checker makes views: its own report, but for the fixed bytes.
};

// Only the projects under way are in memory. `on_progress` hears how many of how many files are
// done, one call at a time. With an `output`, there must be one file, and that is left as it is.
// The paths and the output must be within `reach`, and nothing beyond it is then read.
absl::StatusOr<std::vector<PathReport>> CheckPaths(
    const Checker& checker, const std::vector<std::filesystem::path>& paths, Fixing fixing,
    const std::filesystem::path& output = {},
    const std::function<void(size_t, size_t)>& on_progress = {}, const Reach& reach = {});

}  // namespace lastmile
