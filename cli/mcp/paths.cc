#include "cli/mcp/paths.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace lastmile::mcp {

absl::StatusOr<std::filesystem::path> ResolvePath(const Reach& reach, const std::string& given) {
  constexpr size_t kLongestPath = 4096;
  if (reach.folders().empty()) return absl::PermissionDeniedError(DescribeFolders(reach));
  // The system would take the name to end at a NUL.
  if (given.empty() || given.size() > kLongestPath || absl::StrContains(given, '\0'))
    return absl::InvalidArgumentError("a path must have from 1 to 4096 bytes, and no NUL");
  // The checker knows a file by its name without any "..", so that is also the name to be read.
  const std::filesystem::path path = (reach.folders()[0] / given).lexically_normal();
  if (!reach.Has(path)) {
    return absl::PermissionDeniedError(
        absl::StrCat(given, ": this leads outside the folders that may be reached, or nowhere. ",
                     DescribeFolders(reach)));
  }
  // A pipe or a device might never answer.
  if (std::error_code error; std::filesystem::is_other(path, error))
    return absl::InvalidArgumentError(given + ": this is neither a file nor a folder");
  return path;
}

std::string ShortPath(const Reach& reach, const std::filesystem::path& path) {
  const std::filesystem::path& first = reach.folders().at(0);
  return IsUnder(path, first) ? path.lexically_relative(first) : path;
}

std::string DescribeFolders(const Reach& reach) {
  if (reach.folders().empty()) {
    return "No file can be reached, as the server was given no folder. To allow one, the user adds "
           "it to the server's arguments: `lastmile mcp DIR`.";
  }
  const auto name = [](std::string* names, const std::filesystem::path& folder) {
    *names += folder.string();
  };
  return absl::StrCat("Only files under ", absl::StrJoin(reach.folders(), " and ", name),
                      " can be reached. Relative paths start at ", reach.folders()[0].string(),
                      ". The user can allow more with `lastmile mcp DIR...`.");
}

}  // namespace lastmile::mcp
