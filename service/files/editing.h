// Checks an app's source while it is being edited.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "service/files/checker.h"

namespace lastmile {

// One version of a source.
struct CheckedSource {
  // The edit to the source's text, without its byte-order mark, that makes one of a problem's
  // fixes. Nothing if the file could not hold it.
  std::optional<Edit> EditFor(const Problem& problem, const Candidate& fix) const;

  ProjectFile file;
  std::vector<Problem> problems;
};

// A place for the source `name` among the others of its app, which are read only this once.
absl::StatusOr<ProjectFile> OpenInApp(const Checker& checker, std::string name,
                                      std::vector<File> beside);

// The source in that place, now that it has these bytes.
absl::StatusOr<CheckedSource> CheckEdited(const Checker& checker, const ProjectFile& place,
                                          std::string bytes);

}  // namespace lastmile
