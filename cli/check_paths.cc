#include "cli/check_paths.h"

#include <mutex>

#include "cli/disk.h"
#include "project/parallel.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

void CheckOnDisk(const Checker& checker, const std::vector<PathReport*>& project, bool stands_alone,
                 Fixing fixing, const fs::path& output, size_t threads, const Reach& reach) {
  std::vector<FoundFile> found;
  found.reserve(project.size());
  for (PathReport* report : project) {
    // This stands if the file's turn never comes.
    found.push_back({report->path, std::exchange(report->status, OutOfMemory())});
  }
  FileSet set = ReadFiles(&found, stands_alone, reach);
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
    if (answer.fixed) answer.fixed->bytes = std::string();
    if (answer.view) report.viewed = answer;
    report.status = answer.status;
    report.translator = answer.translator;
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
    const fs::path& output, const std::function<void(size_t, size_t)>& on_progress,
    const Reach& reach) {
  std::error_code error;
  if (!output.empty() && (paths.size() != 1 || fs::is_directory(paths[0], error))) {
    return absl::InvalidArgumentError(
        "an output is the copy of one file, and not of several or of a folder");
  }
  std::vector<PathReport> reports;
  std::vector<std::string> names;
  std::vector<FoundFile> with_unread;
  for (const FoundFile& file : FindFiles(paths, &with_unread)) {
    reports.push_back({file.path, file.status});
    names.push_back(FullName(file.path));
  }
  const std::vector<FilesOfProject> projects = GroupOnDisk(names, reach);
  const size_t threads = checker.options().threads;
  std::mutex mutex;
  size_t done = 0;
  InParallel(projects.size(), threads, [&](size_t i) {
    std::vector<PathReport*> project;
    for (const size_t file : projects[i].indices) project.push_back(&reports[file]);
    try {
      CheckOnDisk(checker, project, !projects[i].root, fixing, output,
                  ShareOf(threads, project.size(), reports.size()), reach);
    } catch (const std::bad_alloc&) {
      // The files that were not finished say so already.
    }
    const std::lock_guard lock(mutex);
    done += project.size();
    if (on_progress) on_progress(done, reports.size());
  });
  // As with a report that has only its data beside it.
  if (absl::c_all_of(reports, [](const PathReport& report) { return report.formulas == 0; })) {
    for (const FoundFile& folder : with_unread) reports.push_back({folder.path, folder.status});
  }
  for (PathReport& report : reports) report.status = AboutFile(report.path, report.status);
  return reports;
}

}  // namespace lastmile
