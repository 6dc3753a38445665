// `lastmile check`.
#include <unistd.h>

#include <csignal>
#include <iostream>

#include "absl/functional/bind_front.h"
#include "cli/check_report.h"
#include "cli/disk.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"
#include "models/training/atomic_write.h"
#include "service/files/baseline.h"

namespace lastmile {
namespace {

std::filesystem::path FolderOf(const std::filesystem::path& file) {
  return std::filesystem::path(FullName(file)).parent_path();
}

absl::StatusOr<Baseline> ReadBaseline(const std::filesystem::path& file) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadText(file));
  absl::StatusOr<Baseline> baseline = Baseline::Parse(text, FolderOf(file));
  return baseline.ok() ? baseline : AboutFile(file, baseline.status());
}

// Moves the reports' problems into a new baseline.
absl::Status SetAside(const std::filesystem::path& file, std::vector<PathReport>* reports) {
  // A slip in the command must not cost a workbook.
  if (std::error_code error; std::filesystem::exists(file, error))
    LASTMILE_RETURN_IF_ERROR(ReadBaseline(file).status());
  Baseline baseline(FolderOf(file));
  for (PathReport& report : *reports) {
    for (const Problem& problem : report.problems) baseline.Add(FullName(report.path), problem);
    report.known = std::exchange(report.problems, {}).size();
    report.viewed = {};
  }
  return WriteAtomically(file, baseline.Text());
}

}  // namespace

Exit RunCheck(const CheckFlags& flags) {
  if (flags.diff && flags.format != "text")
    return absl::InvalidArgumentError("--diff has a format of its own, and takes no --format");
  // A limit on the size of files is then an error like a full disk, and leaves nothing behind.
  std::signal(SIGXFSZ, SIG_IGN);
  const std::unique_ptr<LocalService> service = MakeService(flags.catalog);
  CheckOptions options = flags.options;
  options.message_locale = flags.catalog.message_locale;
  options.view = flags.format == "html";
  if (!flags.baseline.empty() && flags.new_baseline.empty()) {
    LASTMILE_ASSIGN_OR_RETURN(const Baseline baseline, ReadBaseline(flags.baseline));
    options.codes.mark_known = absl::bind_front(&Baseline::MarkKnown, baseline);
  }
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(service.get(), options));
  const Fixing fixing = flags.diff                           ? Fixing::kPreview
                        : flags.fix || !flags.output.empty() ? Fixing::kWrite
                                                             : Fixing::kNone;
  std::optional<Progress> progress(std::in_place);
  const auto show = [&](size_t done, size_t total) {
    if (done == total || isatty(STDERR_FILENO) == 0 || !progress) return;
    progress->Show(static_cast<double>(done) / static_cast<double>(total),
                   absl::StrCat(done, " of ", total, " files"));
  };
  LASTMILE_ASSIGN_OR_RETURN(std::vector<PathReport> reports,
                            CheckPaths(checker, flags.paths, fixing, flags.output, show));
  progress.reset();

  if (!flags.new_baseline.empty()) LASTMILE_RETURN_IF_ERROR(SetAside(flags.new_baseline, &reports));
  PrintReport(reports, flags, *service);
  ExitStatus status = ExitStatus::kSuccess;
  for (const PathReport& report : reports) {
    // What --diff shows is still in the file.
    bool fails = flags.diff && !report.changes.empty();
    for (const Problem& problem : report.problems)
      fails |= flags.strict || problem.severity == Severity::kError;
    if (fails) status = std::max(status, ExitStatus::kFailure);
    if (report.status.ok()) continue;
    std::cerr << "lastmile: " << Printable(std::string(report.status.message())) << '\n';
    status = ExitStatus::kBadUsage;
  }
  return status;
}

}  // namespace lastmile
