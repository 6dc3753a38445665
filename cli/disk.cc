#include "cli/disk.h"

#include <map>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "cli/passed_over.h"
#include "engine/text/file.h"
#include "formats/file_names.h"
#include "models/training/atomic_write.h"
#include "project/grouping.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

bool IsLitter(const fs::path& file) {
  const std::string name = file.filename();
  return name.starts_with("~$") || name.starts_with("._") || name.starts_with(".~lock");
}

bool IsWanted(const fs::path& file) {
  const Format format = FormatOf(file);
  return format == Format::kAppSource ? IsAppSource(file) : format != Format::kNone;
}

std::vector<FoundFile> Walk(const fs::path& top, PassedOver* passed_over) {
  std::vector<FoundFile> found;
  for (std::vector<fs::path> folders = {top}; !folders.empty();) {
    const fs::path folder = std::move(folders.back());
    folders.pop_back();
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      std::error_code ignored;
      const fs::path path = entry->path().lexically_normal();
      if (entry->is_directory(ignored)) {
        if (entry->is_symlink(ignored) || path.filename().string().starts_with('.')) {
          passed_over->AddFolder();
        } else {
          folders.push_back(path);
        }
      } else if (entry->is_regular_file(ignored) && !IsLitter(path) && IsWanted(path)) {
        found.push_back({path, {}});
      } else {
        passed_over->AddFile(path);
      }
    }
    if (error) found.push_back({folder, absl::InvalidArgumentError(error.message())});
  }
  absl::c_sort(found, [](const FoundFile& a, const FoundFile& b) { return a.path < b.path; });
  return found;
}

// Lists each folder once.
class Listings {
 public:
  explicit Listings(const Reach& reach) : reach_(reach) {}

  // The files directly in it.
  const std::vector<fs::path>& operator()(const fs::path& folder) const {
    const auto [listed, is_new] = files_.try_emplace(folder);
    if (!is_new || !reach_.Has(folder)) return listed->second;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      std::error_code ignored;
      if (!IsLitter(entry->path()) && entry->is_regular_file(ignored))
        listed->second.push_back(entry->path());
    }
    return listed->second;
  }

  std::vector<fs::path> Under(const SearchedFolder& folder) const {
    if (!folder.with_subfolders || !reach_.Has(folder.path)) return (*this)(folder.path);
    std::vector<fs::path> files;
    PassedOver others;
    for (const FoundFile& file : Walk(folder.path, &others)) {
      if (file.status.ok()) files.push_back(file.path);
    }
    return files;
  }

 private:
  const Reach& reach_;
  mutable std::map<fs::path, std::vector<fs::path>> files_;
};

}  // namespace

absl::Status AboutFile(const fs::path& path, const absl::Status& status) {
  const std::string name = path.string() + ": ";
  if (status.ok() || absl::StrContains(status.message(), name)) return status;
  return {status.code(), name + std::string(status.message())};
}

std::vector<FoundFile> FindFiles(const std::vector<fs::path>& paths,
                                 std::vector<FoundFile>* with_unread) {
  std::vector<FoundFile> found;
  std::error_code error;
  for (const fs::path& path : paths) {
    if (fs::is_directory(path, error)) {
      PassedOver passed_over;
      std::vector<FoundFile> inside = Walk(path, &passed_over);
      if (inside.empty()) {
        inside.push_back({path, passed_over.NothingToCheck()});
      } else if (with_unread != nullptr && passed_over.HasFormulas()) {
        with_unread->push_back({path, passed_over.NothingToCheck()});
      }
      absl::c_move(inside, std::back_inserter(found));
    } else {
      found.push_back({path, {}});
    }
  }
  // Two threads must not fix one file.
  std::set<fs::path> seen;
  std::erase_if(found, [&](const FoundFile& file) {
    const fs::path real = fs::weakly_canonical(file.path, error);
    return !seen.insert(error ? file.path : real).second;
  });
  return found;
}

std::string FullName(const fs::path& path) {
  std::error_code error;
  const fs::path full = fs::absolute(path, error);
  return (error ? path : full).lexically_normal();
}

std::vector<FilesOfProject> GroupOnDisk(const std::vector<std::string>& names, const Reach& reach) {
  return GroupIntoProjects(names, Listings(reach));
}

std::vector<File> ReadFilesBeside(const std::vector<std::string>& names, const Reach& reach) {
  const Listings listings(reach);
  std::set<fs::path> taken(names.begin(), names.end());
  std::vector<File> beside;
  const auto take = [&](const fs::path& file) {
    if (!taken.insert(file).second) return;
    // One that cannot be read is reported only if it is checked itself.
    const absl::StatusOr<std::string> bytes = reach.Read(file);
    beside.push_back({file, bytes.value_or(""), !bytes.ok()});
  };
  for (const FilesOfProject& project : GroupIntoProjects(names, listings)) {
    if (!project.root) continue;
    absl::c_for_each(ReferencesOf(*project.root, listings), take);
    std::vector<std::string> around;
    for (const SearchedFolder& folder : FoldersOf(*project.root))
      absl::c_copy_if(listings.Under(folder), std::back_inserter(around), LendsNames);
    for (const FilesOfProject& each : GroupIntoProjects(around, listings)) {
      for (size_t i = 0; each.root == project.root && i < each.indices.size(); ++i)
        take(around[each.indices[i]]);
    }
  }
  return beside;
}

absl::Status WriteBack(const fs::path& path, const std::string& original,
                       const std::string& changed, const fs::path& output) {
  if (!output.empty()) return WriteAtomically(output, changed.empty() ? original : changed, path);
  if (changed.empty()) return absl::OkStatus();
  if (ReadBytes(path).value_or("") != original)
    return absl::AbortedError("it was not changed, as it was saved again meanwhile");
  return WriteAtomically(path, changed, path);
}

FileSet ReadFiles(std::vector<FoundFile>* found, bool stand_alone, const Reach& reach) {
  FileSet set;
  std::vector<std::string> names;
  for (FoundFile& file : *found) {
    if (!file.status.ok()) continue;
    absl::StatusOr<std::string> bytes = reach.Read(file.path);
    file.status = bytes.status();
    if (!bytes.ok()) continue;
    names.push_back(FullName(file.path));
    set.files.push_back({names.back(), *std::move(bytes)});
  }
  if (!stand_alone) set.beside = ReadFilesBeside(names, reach);
  return set;
}

}  // namespace lastmile
