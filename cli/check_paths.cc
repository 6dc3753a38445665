#include "cli/check_paths.h"

#include <mutex>

#include "cli/disk.h"
#include "project/parallel.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

std::vector<std::vector<PathReport*>> ByProject(std::vector<PathReport>* reports) {
  std::vector<std::string> names;
  names.reserve(reports->size());
  for (const PathReport& report : *reports) names.push_back(FullName(report.path));
  std::vector<std::vector<PathReport*>> projects;
  for (const std::vector<size_t>& files : GroupOnDisk(names)) {
    projects.emplace_back();
    for (const size_t file : files) projects.back().push_back(&(*reports)[file]);
  }
  return projects;
}

void CheckOnDisk(const Checker& checker, const std::vector<PathReport*>& project, Fixing fixing,
                 const fs::path& output, size_t threads) {
  std::vector<FoundFile> found;
  found.reserve(project.size());
  for (PathReport* report : project) {
    // This stands if the file's turn never comes.
    found.push_back({report->path, std::exchange(report->status, OutOfMemory())});
  }
  FileSet set = ReadFiles(&found);
  const std::vector<File> originals = fixing == Fixing::kWrite ? set.files : std::vector<File>();
  std::vector<FileReport> answers = checker.Check(std::move(set), fixing != Fixing::kNone, threads);
  for (size_t i = 0, read = 0; i < project.size(); ++i) {
    PathReport& report = *project[i];
    if (!found[i].status.ok()) {
      report.status = found[i].status;
      continue;
    }
    FileReport& answer = answers[read];
    if (answer.fixed && fixing == Fixing::kWrite)
      answer.status = WriteBack(report.path, originals[read].bytes,
                                answer.fixed->changes.empty() ? "" : answer.fixed->bytes, output);
    ++read;
    report.status = answer.status;
    report.formulas = answer.formulas;
    report.problems = std::move(answer.problems);
    if (answer.fixed && answer.status.ok()) {
      report.problems = std::move(answer.fixed->problems);
      report.changes = std::move(answer.fixed->changes);
      report.fixed = answer.fixed->fixed;
    }
    report.known = std::erase_if(report.problems, std::mem_fn(&Problem::is_known));
  }
}

}  // namespace

absl::StatusOr<std::vector<PathReport>> CheckPaths(
    const Checker& checker, const std::vector<fs::path>& paths, Fixing fixing,
    const fs::path& output, const std::function<void(size_t, size_t)>& on_progress) {
  std::error_code error;
  if (!output.empty() && (paths.size() != 1 || fs::is_directory(paths[0], error))) {
    return absl::InvalidArgumentError(
        "an output is the copy of one file, and not of several or of a folder");
  }
  std::vector<PathReport> reports;
  for (const FoundFile& file : FindFiles(paths)) reports.push_back({file.path, file.status});
  const std::vector<std::vector<PathReport*>> projects = ByProject(&reports);
  const size_t threads = checker.options().threads;
  std::mutex mutex;
  size_t done = 0;
  InParallel(projects.size(), threads, [&](size_t i) {
    try {
      CheckOnDisk(checker, projects[i], fixing, output,
                  ShareOf(threads, projects[i].size(), reports.size()));
    } catch (const std::bad_alloc&) {
      // The files that were not finished say so already.
    }
    const std::lock_guard lock(mutex);
    done += projects[i].size();
    if (on_progress) on_progress(done, reports.size());
  });
  for (PathReport& report : reports) report.status = AboutFile(report.path, report.status);
  return reports;
}

}  // namespace lastmile
