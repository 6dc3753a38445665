#include "service/files/editing.h"

#include "engine/status_macros.h"

namespace lastmile {

std::optional<Edit> CheckedSource::EditFor(const Problem& problem, const Candidate& fix) const {
  return file.project->document(file.index).EditOfText(problem.site, fix.edits);
}

absl::StatusOr<ProjectFile> OpenInApp(const Checker& checker, std::string name,
                                      std::vector<File> beside) {
  FileSet set{{{std::move(name), ""}}, std::move(beside)};
  return checker.Open(std::move(set), checker.options().threads)[0];
}

absl::StatusOr<CheckedSource> CheckEdited(const Checker& checker, const ProjectFile& place,
                                          std::string bytes) {
  LASTMILE_ASSIGN_OR_RETURN(const OpenFile edited,
                            place.project->files()[place.index].Reread(std::move(bytes)));
  LASTMILE_ASSIGN_OR_RETURN(const auto project, place.project->With({{place.index, edited}}));
  const CheckOptions& options = checker.options();
  ProblemsByFile problems = FindProblems(*project, {place.index}, options.codes, options.threads);
  return CheckedSource{{project, place.index}, std::move(problems[place.index])};
}

}  // namespace lastmile
