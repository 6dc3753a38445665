// `lastmile check`.
#include <unistd.h>

#include <csignal>
#include <iostream>

#include "cli/check_report.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"

namespace lastmile {

Exit RunCheck(const CheckFlags& flags) {
  if (flags.diff && flags.format != "text")
    return absl::InvalidArgumentError("--diff has a format of its own, and takes no --format");
  // A limit on the size of files is then an error like a full disk, and leaves nothing behind.
  std::signal(SIGXFSZ, SIG_IGN);
  const std::unique_ptr<LocalService> service = MakeService(flags.catalog);
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(service.get(), flags.options));
  const Fixing fixing = flags.diff                           ? Fixing::kPreview
                        : flags.fix || !flags.output.empty() ? Fixing::kWrite
                                                             : Fixing::kNone;
  std::optional<Progress> progress(std::in_place);
  const auto show = [&](size_t done, size_t total) {
    if (done == total || isatty(STDERR_FILENO) == 0 || !progress) return;
    progress->Show(static_cast<double>(done) / static_cast<double>(total),
                   absl::StrCat(done, " of ", total, " files"));
  };
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<PathReport> reports,
                            CheckPaths(checker, flags.paths, fixing, flags.output, show));
  progress.reset();

  PrintReport(reports, flags);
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
