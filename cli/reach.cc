#include "cli/reach.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/text/file.h"

namespace lastmile {

absl::StatusOr<Reach> Reach::Within(const std::vector<std::filesystem::path>& folders) {
  Reach reach;
  reach.is_limited_ = true;
  for (const std::filesystem::path& folder : folders) {
    std::error_code error;
    reach.folders_.push_back(std::filesystem::canonical(folder, error));
    if (error || !std::filesystem::is_directory(folder, error)) {
      return absl::InvalidArgumentError(
          absl::StrCat(folder.string(), ": ", error ? error.message() : "this is not a folder"));
    }
  }
  return reach;
}

bool Reach::Has(const std::filesystem::path& path) const {
  if (!is_limited_) return true;
  std::error_code error;
  std::filesystem::path existing = std::filesystem::absolute(path, error);
  for (; existing.has_relative_path(); existing = existing.parent_path()) {
    const std::filesystem::file_status status = std::filesystem::symlink_status(existing, error);
    if (status.type() != std::filesystem::file_type::not_found) break;
    // Where it would lead cannot be told.
    if (existing.filename() == "..") return false;
  }
  const std::filesystem::path real = std::filesystem::canonical(existing, error);
  return !error && absl::c_any_of(folders_, [&](const std::filesystem::path& folder) {
    return IsUnder(real, folder);
  });
}

absl::StatusOr<std::string> Reach::Read(const std::filesystem::path& file) const {
  if (Has(file)) return ReadBytes(file);
  return absl::PermissionDeniedError("it leads outside the folders that may be reached");
}

bool IsUnder(const std::filesystem::path& path, const std::filesystem::path& folder) {
  return std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first ==
         folder.end();
}

}  // namespace lastmile
