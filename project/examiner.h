// Asks the engine about the formulas of one of a project's files.
#pragma once

#include <string>
#include <vector>

#include "project/options.h"
#include "project/project.h"

namespace lastmile {

// Any thread may call it. All that it is given must outlive it.
class Examiner {
 public:
  Examiner(const Project& project, size_t file, const CodeFilter& filter)
      : project_(project), file_(file), document_(project.document(file)), filter_(filter) {}

  // The faults or findings of a formula that stands in a site's place.
  std::vector<Problem> Examine(size_t site, const std::string& formula) const;

 private:
  bool Wants(const std::string& code) const;
  absl::StatusOr<Result> Ask(size_t site, const std::string& formula) const;

  const Project& project_;
  const size_t file_;
  const Document& document_;
  const CodeFilter& filter_;
};

}  // namespace lastmile
