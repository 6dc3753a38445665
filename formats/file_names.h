// Tells files' formats by their names, and finds the files in folders.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace lastmile {

enum class Format : uint8_t { kNone, kWorkbook, kOtherWorkbook, kAppSource, kAppPackage, kTable };

Format FormatOf(const std::filesystem::path& path);

// A path as a URI writes it, with "%20" and the like decoded.
std::string DecodePercents(absl::string_view path);

// The status, with the file's name in its message.
absl::Status AboutFile(const std::filesystem::path& path, const absl::Status& status);

struct FoundFile {
  std::filesystem::path path;
  absl::Status status;  // Of a folder that cannot be listed.
};

// Each file that is named, and those in the folders that we can read, once each and in order. Lock
// files, "._" files and hidden folders are passed over.
std::vector<FoundFile> FindFiles(const std::vector<std::filesystem::path>& paths);

// A Power Apps source by its name, which any other YAML file is not.
bool IsAppSource(const std::filesystem::path& path);
// .fx.yaml, which only looks like YAML.
bool IsOldAppSource(const std::filesystem::path& path);

}  // namespace lastmile
