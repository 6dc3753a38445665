#include "cli/disk.h"

#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/text/file.h"
#include "formats/file_names.h"
#include "models/training/atomic_write.h"
#include "project/grouping.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

bool IsWanted(const fs::path& file) {
  const std::string name = file.filename();
  const Format format = FormatOf(file);
  if (name.starts_with("~$") || name.starts_with("._") || name.starts_with(".~lock")) return false;
  return format == Format::kAppSource ? IsAppSource(file) : format != Format::kNone;
}

void Walk(const fs::path& top, std::vector<FoundFile>* found) {
  const size_t first = found->size();
  for (std::vector<fs::path> folders = {top}; !folders.empty();) {
    const fs::path folder = std::move(folders.back());
    folders.pop_back();
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      std::error_code ignored;
      const fs::path path = entry->path().lexically_normal();
      if (!entry->is_directory(ignored)) {
        if (entry->is_regular_file(ignored) && IsWanted(path)) found->push_back({path, {}});
      } else if (!entry->is_symlink(ignored) && !path.filename().string().starts_with('.')) {
        folders.push_back(path);
      }
    }
    if (error) found->push_back({folder, absl::InvalidArgumentError(error.message())});
  }
  std::sort(found->begin() + static_cast<ptrdiff_t>(first), found->end(),
            [](const FoundFile& a, const FoundFile& b) { return a.path < b.path; });
}

std::vector<fs::path> SourcesIn(const fs::path& folder) {
  std::vector<fs::path> sources;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code ignored;
    if (IsAppSource(entry->path()) && IsWanted(entry->path()) && entry->is_regular_file(ignored))
      sources.push_back(entry->path());
  }
  return sources;
}

// Those that may be the app's. Under "Src" some may be another's.
std::vector<fs::path> SourcesAround(const fs::path& app) {
  std::vector<fs::path> sources;
  if (app.filename() != kSourcesFolder) {
    sources = SourcesIn(app);
    absl::c_move(SourcesIn(app / kComponentsFolder), std::back_inserter(sources));
    return sources;
  }
  std::vector<FoundFile> found;
  Walk(app, &found);
  for (const FoundFile& file : found) {
    if (file.status.ok() && IsAppSource(file.path)) sources.push_back(file.path);
  }
  return sources;
}

}  // namespace

absl::Status AboutFile(const fs::path& path, const absl::Status& status) {
  const std::string name = path.string() + ": ";
  if (status.ok() || absl::StrContains(status.message(), name)) return status;
  return {status.code(), name + std::string(status.message())};
}

std::vector<FoundFile> FindFiles(const std::vector<fs::path>& paths) {
  std::vector<FoundFile> found;
  std::error_code error;
  for (const fs::path& path : paths) {
    if (fs::is_directory(path, error)) {
      Walk(path, &found);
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

std::optional<fs::path> AppFolders::Of(const fs::path& file) {
  if (FormatOf(file) != Format::kAppSource) return std::nullopt;
  return FolderOfApp(FullName(file), [this](const fs::path& folder) {
    const auto [known, is_new] = holds_sources_.try_emplace(folder);
    if (is_new) known->second = !SourcesIn(folder).empty();
    return known->second;
  });
}

std::vector<File> ReadSourcesBeside(const std::vector<std::string>& names) {
  AppFolders folders;
  std::set<fs::path> apps;
  for (const std::string& name : names) {
    if (const std::optional<fs::path> app = folders.Of(name)) apps.insert(*app);
  }
  const std::set<fs::path> given(names.begin(), names.end());
  std::vector<File> beside;
  for (const fs::path& app : apps) {
    for (const fs::path& source : SourcesAround(app)) {
      // One that cannot be read is reported only if it is checked itself.
      if (!given.contains(source) && folders.Of(source) == app)
        beside.push_back({source, ReadBytes(source).value_or("")});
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

FileSet ReadFiles(std::vector<FoundFile>* found) {
  FileSet set;
  std::vector<std::string> names;
  for (FoundFile& file : *found) {
    if (!file.status.ok()) continue;
    absl::StatusOr<std::string> bytes = ReadBytes(file.path);
    file.status = bytes.status();
    if (!bytes.ok()) continue;
    names.push_back(FullName(file.path));
    set.files.push_back({names.back(), *std::move(bytes)});
  }
  set.beside = ReadSourcesBeside(names);
  return set;
}

}  // namespace lastmile
