#include "project/grouping.h"

#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "formats/file_names.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

constexpr char kQueriesFolder[] = "DAXQueries";

fs::path FolderOfApp(fs::path folder, FilesIn files_in) {
  if (folder.filename() == kComponentsFolder) folder = folder.parent_path();
  for (fs::path above = folder; above.has_relative_path(); above = above.parent_path()) {
    // A "Src" that holds no source itself is some repository's, and not one app's.
    if (above.filename() == kSourcesFolder)
      return above == folder || absl::c_any_of(files_in(above), IsAppSource) ? above : folder;
  }
  return folder;
}

std::optional<ProjectRoot> TmdlModelIn(const fs::path& folder, FilesIn files_in) {
  const auto is_model = [](const fs::path& file) {
    return absl::EqualsIgnoreCase(file.filename().string(), "model.tmdl");
  };
  // A table may be called "Model" too.
  if (folder.filename() == "tables" || absl::c_none_of(files_in(folder), is_model))
    return std::nullopt;
  return ProjectRoot{ProjectRoot::kTmdlModel, folder};
}

std::optional<ProjectRoot> ModelOfTmdl(const fs::path& folder, FilesIn files_in) {
  if (std::optional<ProjectRoot> own = TmdlModelIn(folder, files_in)) return own;
  if (folder.filename() == "TMDLScripts") return std::nullopt;
  return TmdlModelIn(folder.parent_path(), files_in);
}

std::optional<ProjectRoot> ModelOfQueries(fs::path folder, FilesIn files_in) {
  if (folder.filename() == kQueriesFolder) folder = folder.parent_path();
  for (const fs::path& each : {folder / "definition", folder}) {
    if (std::optional<ProjectRoot> model = TmdlModelIn(each, files_in)) return model;
  }
  std::vector<fs::path> models;
  absl::c_copy_if(files_in(folder), std::back_inserter(models),
                  [](const fs::path& file) { return FormatOf(file) == Format::kBim; });
  if (models.size() != 1) return std::nullopt;
  return ProjectRoot{ProjectRoot::kBimModel, models[0]};
}

}  // namespace

std::optional<ProjectRoot> RootOf(const fs::path& file, FilesIn files_in) {
  const fs::path folder = file.lexically_normal().parent_path();
  switch (FormatOf(file)) {
    case Format::kAppSource:
      return ProjectRoot{ProjectRoot::kApp, FolderOfApp(folder, files_in)};
    case Format::kTmdl:
      return ModelOfTmdl(folder, files_in);
    case Format::kBim:
      return ProjectRoot{ProjectRoot::kBimModel, file.lexically_normal()};
    case Format::kDax:
      return ModelOfQueries(folder, files_in);
    default:
      return std::nullopt;
  }
}

bool LendsNames(const fs::path& file) { return IsAppSource(file) || IsModelFile(file); }

std::vector<fs::path> ReferencesOf(const ProjectRoot& root, FilesIn files_in) {
  if (root.kind != ProjectRoot::kApp) return {};
  const fs::path top = root.path.filename() == kSourcesFolder ? root.path.parent_path() : root.path;
  std::vector<fs::path> found;
  absl::c_copy_if(files_in(top / kReferencesFolder), std::back_inserter(found), IsAppReferences);
  absl::c_sort(found);
  if (!found.empty()) return found;
  absl::c_copy_if(files_in(top), std::back_inserter(found), IsAppReferences);
  if (found.size() > 1) found.clear();
  return found;
}

std::vector<SearchedFolder> FoldersOf(const ProjectRoot& root) {
  const fs::path above = root.path.parent_path();
  if (root.kind == ProjectRoot::kBimModel) return {{above}, {above / kQueriesFolder}};
  if (root.kind == ProjectRoot::kTmdlModel)
    return {{root.path, true}, {above}, {above / kQueriesFolder}};
  if (root.path.filename() == kSourcesFolder) return {{root.path, true}};
  return {{root.path}, {root.path / kComponentsFolder}};
}

std::vector<FilesOfProject> GroupIntoProjects(const std::vector<std::string>& names,
                                              FilesIn files_in) {
  std::vector<FilesOfProject> projects;
  std::map<ProjectRoot, size_t> by_root;
  // Finding one goes through its folder's files.
  std::map<std::pair<fs::path, Format>, std::optional<ProjectRoot>> roots;
  for (size_t i = 0; i < names.size(); ++i) {
    const fs::path file = fs::path(names[i]).lexically_normal();
    const Format format = FormatOf(file);
    const auto [known, is_new] =
        roots.try_emplace({format == Format::kBim ? file : file.parent_path(), format});
    std::optional<ProjectRoot>& root = known->second;
    if (is_new) root = RootOf(file, files_in);
    const size_t project =
        root ? by_root.emplace(*root, projects.size()).first->second : projects.size();
    if (project == projects.size()) projects.push_back({root, {}});
    projects[project].indices.push_back(i);
  }
  for (FilesOfProject& project : projects)
    absl::c_stable_sort(project.indices, [&](size_t a, size_t b) { return names[a] < names[b]; });
  return projects;
}

FileNames::FileNames(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const fs::path file = fs::path(name).lexically_normal();
    by_folder_[file.parent_path()].push_back(file);
  }
}

const std::vector<fs::path>& FileNames::operator()(const fs::path& folder) const {
  static const std::vector<fs::path> kNone;
  const auto found = by_folder_.find(folder);
  return found == by_folder_.end() ? kNone : found->second;
}

}  // namespace lastmile
