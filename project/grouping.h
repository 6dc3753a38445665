// Tells by their names which files are one project.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"

namespace lastmile {

// All under a folder of this name may be one app's sources.
inline constexpr char kSourcesFolder[] = "Src";
// Its sources belong with those beside it.
inline constexpr char kComponentsFolder[] = "Components";

// Files are one project if this is the same for them.
struct ProjectRoot {
  enum Kind : uint8_t { kApp, kTmdlModel, kBimModel };

  bool operator==(const ProjectRoot&) const = default;
  bool operator<(const ProjectRoot& other) const {
    return kind != other.kind ? kind < other.kind : path < other.path;
  }

  Kind kind;
  std::filesystem::path path;
};

// The files directly in a folder: those on the disk, or those of a set.
using FilesIn = absl::FunctionRef<const std::vector<std::filesystem::path>&(
    const std::filesystem::path& folder)>;

// Nothing for a file that stands alone.
//
// An app's root is the nearest "Src" above, if that holds sources itself, and else the source's own
// folder or the one that holds its "Components". A model's root is its .bim file, or the folder
// that has its model.tmdl. A .dax file belongs to the model that is beside it or its "DAXQueries".
std::optional<ProjectRoot> RootOf(const std::filesystem::path& file, FilesIn files_in);

// Whether the other files of its project need it, even if it is not checked itself.
bool LendsNames(const std::filesystem::path& file);

// The files from which an app's sources learn of its data: those in a "References" beside them or
// beside their "Src", or else the only package there. A package is still a project of its own.
std::vector<std::filesystem::path> ReferencesOf(const ProjectRoot& root, FilesIn files_in);

struct SearchedFolder {
  std::filesystem::path path;
  bool with_subfolders = false;
};

// Where the files that lend a project their names can be. Others' may be there too.
std::vector<SearchedFolder> FoldersOf(const ProjectRoot& root);

struct FilesOfProject {
  std::optional<ProjectRoot> root;
  std::vector<size_t> indices;  // In the order of their names.
};

std::vector<FilesOfProject> GroupIntoProjects(const std::vector<std::string>& names,
                                              FilesIn files_in);

// Lists folders as if there were no files but these.
class FileNames {
 public:
  explicit FileNames(const std::vector<std::string>& names);
  const std::vector<std::filesystem::path>& operator()(const std::filesystem::path& folder) const;

 private:
  std::map<std::filesystem::path, std::vector<std::filesystem::path>> by_folder_;
};

}  // namespace lastmile
