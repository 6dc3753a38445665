// Counts what a walk through a folder does not check.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "absl/status/status.h"

namespace lastmile {

class PassedOver {
 public:
  void AddFile(const std::filesystem::path& file);
  // One that is hidden, or is a link.
  void AddFolder() { ++folders_; }

  // Some of it is of a kind that has formulas, but cannot be read.
  bool HasFormulas() const {
    return by_extension_.contains(".pbix") || by_extension_.contains(".pbit");
  }

  // For a folder that has nothing else: what it has, and how some of that could be checked.
  absl::Status NothingToCheck() const;

 private:
  std::map<std::string, size_t> by_extension_;
  size_t folders_ = 0;
};

}  // namespace lastmile
