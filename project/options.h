// Which problems are sought, and which of their fixes are applied.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "formats/problem.h"

namespace lastmile {

struct CodeFilter {
  bool Allows(const std::string& code) const {
    return (select.empty() || absl::c_linear_search(select, code)) &&
           !absl::c_linear_search(ignore, code);
  }

  bool Reports(const Problem& problem) const {
    return !problem.is_quiet || absl::c_linear_search(select, problem.code);
  }

  std::vector<std::string> select;  // Empty selects all.
  std::vector<std::string> ignore;
  bool values = true;  // Otherwise nothing is calculated.
  // If given, it sets `is_known` for a file's problems.
  std::function<void(const std::string& file, std::vector<Problem>* problems)> mark_known = {};
};

struct FixPolicy {
  // As `--unsafe-fixes` and `--min-confidence` ask. A confidence alone decides by itself.
  static FixPolicy For(bool unsafe, std::optional<double> min_confidence) {
    constexpr double kLikelierThanNot = 0.5;
    if (unsafe) return {true, min_confidence.value_or(kLikelierThanNot)};
    return {!min_confidence, min_confidence};
  }

  bool Fixes(const Problem& problem) const {
    if (problem.is_known || !problem.writable || problem.fixes.empty() || FixesData(problem))
      return false;
    const Candidate& fix = problem.fixes[0];
    return (safe && fix.safe) || (min_confidence && fix.confidence >= *min_confidence);
  }

  bool FixesData(const Problem& problem) const {
    return data && !problem.is_known && !problem.data_fix.cells.empty();
  }

  bool safe = true;
  std::optional<double> min_confidence = {};  // Of any fix, safe or not.
  bool data = false;  // Where the data is at fault, that is mended, and not the formula.
};

}  // namespace lastmile
