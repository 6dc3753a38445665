// What a check of a file reports.
#pragma once

#include <string>
#include <vector>

#include "engine/request.h"

namespace lastmile {

// In a text file. Both count from 1, and a column is a code point. Zero means no text file.
struct Position {
  uint32_t line = 0;
  uint32_t column = 0;
};

struct Problem {
  bool IsFixable(double min_confidence) const {
    return writable && !fixes.empty() && fixes[0].confidence >= min_confidence;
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
