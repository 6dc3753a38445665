#include "project/grouping.h"

#include <map>
#include <set>

#include "absl/algorithm/container.h"
#include "formats/file_names.h"

namespace lastmile {

namespace fs = std::filesystem;

fs::path FolderOfApp(const fs::path& source,
                     absl::FunctionRef<bool(const fs::path&)> holds_sources) {
  fs::path folder = source.lexically_normal().parent_path();
  if (folder.filename() == kComponentsFolder) folder = folder.parent_path();
  for (fs::path above = folder; above.has_relative_path(); above = above.parent_path()) {
    // A "Src" that holds no source itself is some repository's, and not one app's.
    if (above.filename() == kSourcesFolder)
      return above == folder || holds_sources(above) ? above : folder;
  }
  return folder;
}

std::vector<std::vector<size_t>> GroupIntoProjects(const std::vector<std::string>& names) {
  std::set<fs::path> with_sources;
  for (const fs::path name : names) {
    if (IsAppSource(name)) with_sources.insert(name.lexically_normal().parent_path());
  }
  const auto holds_sources = [&](const fs::path& folder) { return with_sources.contains(folder); };
  std::vector<std::vector<size_t>> projects;
  std::map<fs::path, size_t> by_folder;
  for (size_t i = 0; i < names.size(); ++i) {
    size_t project = projects.size();
    if (FormatOf(names[i]) == Format::kAppSource)
      project = by_folder.emplace(FolderOfApp(names[i], holds_sources), project).first->second;
    if (project == projects.size()) projects.emplace_back();
    projects[project].push_back(i);
  }
  for (std::vector<size_t>& files : projects)
    absl::c_stable_sort(files, [&](size_t a, size_t b) { return names[a] < names[b]; });
  return projects;
}

}  // namespace lastmile
