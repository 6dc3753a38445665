// Collects what is wrong with a set of files, so that one run reports all of it.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace lastmile {

// "file:line", as editors and compilers write a place.
inline std::string Place(absl::string_view file, size_t line) {
  return absl::StrCat(file, ":", line);
}

class ErrorList {
 public:
  template <typename... Parts>
  void Add(absl::string_view place, const Parts&... cause) {
    if (lines_.size() < kMostReported) lines_.push_back(absl::StrCat(place, ": ", cause...));
  }

  bool empty() const { return lines_.empty(); }

  // A line an error.
  absl::Status ToStatus() const {
    return empty() ? absl::OkStatus() : absl::InvalidArgumentError(absl::StrJoin(lines_, "\n"));
  }

 private:
  static constexpr size_t kMostReported = 50;
  std::vector<std::string> lines_;
};

}  // namespace lastmile
