#include "project/grouping.h"

#include <map>

#include "absl/algorithm/container.h"
#include "formats/file_names.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

fs::path FolderOfApp(fs::path folder, FilesIn files_in) {
  if (folder.filename() == kComponentsFolder) folder = folder.parent_path();
  for (fs::path above = folder; above.has_relative_path(); above = above.parent_path()) {
    // A "Src" that holds no source itself is some repository's, and not one app's.
    if (above.filename() == kSourcesFolder)
      return above == folder || absl::c_any_of(files_in(above), IsAppSource) ? above : folder;
  }
  return folder;
}

}  // namespace

std::optional<ProjectRoot> RootOf(const fs::path& file, FilesIn files_in) {
  const fs::path folder = file.lexically_normal().parent_path();
  switch (FormatOf(file)) {
    case Format::kAppSource:
      return ProjectRoot{ProjectRoot::kApp, FolderOfApp(folder, files_in)};
    default:
      return std::nullopt;
  }
}

bool LendsNames(const fs::path& file) { return IsAppSource(file); }

std::vector<SearchedFolder> FoldersOf(const ProjectRoot& root) {
  if (root.path.filename() == kSourcesFolder) return {{root.path, true}};
  return {{root.path}, {root.path / kComponentsFolder}};
}

std::vector<std::vector<size_t>> GroupIntoProjects(const std::vector<std::string>& names,
                                                   FilesIn files_in) {
  std::vector<std::vector<size_t>> projects;
  std::map<ProjectRoot, size_t> by_root;
  for (size_t i = 0; i < names.size(); ++i) {
    size_t project = projects.size();
    if (const std::optional<ProjectRoot> root = RootOf(names[i], files_in))
      project = by_root.emplace(*root, project).first->second;
    if (project == projects.size()) projects.emplace_back();
    projects[project].push_back(i);
  }
  for (std::vector<size_t>& files : projects)
    absl::c_stable_sort(files, [&](size_t a, size_t b) { return names[a] < names[b]; });
  return projects;
}

std::vector<std::vector<size_t>> GroupIntoProjects(const std::vector<std::string>& names) {
  std::map<fs::path, std::vector<fs::path>> by_folder;
  for (const std::string& name : names) {
    const fs::path file = fs::path(name).lexically_normal();
    by_folder[file.parent_path()].push_back(file);
  }
  return GroupIntoProjects(names, [&](const fs::path& folder) -> const std::vector<fs::path>& {
    return by_folder[folder];
  });
}

}  // namespace lastmile
