// The fix loop: applies fixes, reads the result back and checks it again, until none is left.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "project/find_problems.h"

namespace lastmile {

struct AppliedFix {
  std::string place;
  std::string before;
  std::string after;
  Holding holding = Holding::kAsUsual;
};

struct FixedFile {
  std::string bytes;  // Empty if there are no changes.
  std::vector<AppliedFix> changes;
  std::vector<Problem> problems;  // Those that remain.
  size_t fixed = 0;               // How many of those that it had were to be fixed.
};

// Fixes each file that has an entry in `problems`, which FindProblems gave with the same filter.
// One whose formulas would not all read back as intended gets an error, and costs no other.
std::map<size_t, absl::StatusOr<FixedFile>> FixProblems(std::shared_ptr<const Project> project,
                                                        ProblemsByFile problems,
                                                        const CodeFilter& filter,
                                                        const FixPolicy& policy, size_t threads);

}  // namespace lastmile
