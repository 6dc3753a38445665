// The part of the disk that may be read and written.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace lastmile {

class Reach {
 public:
  // All of it.
  Reach() = default;
  // Only what is under these folders, which must exist. With none, nothing.
  static absl::StatusOr<Reach> Within(const std::vector<std::filesystem::path>& folders);

  // Whether the path leads there once all its links are followed. It need not exist, but a link
  // that leads nowhere is out of reach.
  bool Has(const std::filesystem::path& path) const;
  absl::StatusOr<std::string> Read(const std::filesystem::path& file) const;

  // Those that it was made with, by their real names.
  const std::vector<std::filesystem::path>& folders() const { return folders_; }

 private:
  bool is_limited_ = false;
  std::vector<std::filesystem::path> folders_;
};

// Whether it is the folder or lies under it, by their names alone.
bool IsUnder(const std::filesystem::path& path, const std::filesystem::path& folder);

}  // namespace lastmile
