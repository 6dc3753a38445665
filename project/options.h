// Which problems are sought, and which of their fixes are applied.
#pragma once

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
};

struct FixPolicy {
  // As `--unsafe-fixes` and `--min-confidence` ask. A confidence alone decides by itself.
  static FixPolicy For(bool unsafe, std::optional<double> min_confidence) {
    constexpr double kLikelierThanNot = 0.5;
    if (unsafe) return {true, min_confidence.value_or(kLikelierThanNot)};
    return {!min_confidence, min_confidence};
  }

  bool Fixes(const Problem& problem) const {
    if (!problem.writable || problem.fixes.empty()) return false;
    const Candidate& fix = problem.fixes[0];
    return (safe && fix.safe) || (min_confidence && fix.confidence >= *min_confidence);
  }

  bool safe = true;
  std::optional<double> min_confidence = {};  // Of any fix, safe or not.
};

}  // namespace lastmile
