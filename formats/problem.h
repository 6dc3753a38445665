// What a check of a file reports.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/request.h"

namespace lastmile {

// In a text file. Both count from 1, and a column is a code point. Zero means no text file.
struct Position {
  uint32_t line = 0;
  uint32_t column = 0;
};

// Which fixes are applied.
struct FixPolicy {
  // As `--unsafe-fixes` and `--min-confidence` ask. A confidence alone decides by itself.
  static FixPolicy For(bool unsafe, std::optional<double> min_confidence) {
    constexpr double kLikelierThanNot = 0.5;
    if (unsafe) return {true, min_confidence.value_or(kLikelierThanNot)};
    return {!min_confidence, min_confidence};
  }

  bool Takes(const Candidate& fix) const {
    return (safe && fix.safe) || (min_confidence && fix.confidence >= *min_confidence);
  }

  bool safe = true;
  std::optional<double> min_confidence = {};  // Of any fix, safe or not.
};

struct Problem {
  bool IsFixable(const FixPolicy& policy) const {
    return writable && !fixes.empty() && policy.Takes(fixes[0]);
  }

  std::string place;  // "Sheet!B2", "Button.OnSelect", or "line:column".
  std::string formula;
  std::string code;
  Severity severity = Severity::kError;
  std::string message;
  Span span = {};                     // In the formula, in bytes.
  std::vector<Candidate> fixes = {};  // Best first.
  size_t count = 1;                   // How many cells the formula is filled over.
  bool writable = true;               // Whether its fixes can be written into the file.
  size_t site = 0;
  Position start = {};
  Position end = {};
};

inline const char* NameOf(Severity severity) {
  return severity == Severity::kError ? "error" : "warning";
}

// One line, as `lastmile check --format json` prints it. Offsets count code points.
std::string ToJson(const std::string& path, const Problem& problem);

}  // namespace lastmile
