// What is said of each code, on the reference page and in reports.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/pack/language.h"
#include "engine/request.h"

namespace lastmile {

struct CodeEntry {
  std::string code;
  Severity severity = Severity::kError;
  // As plain text: why a finding is doubtful, or the message that a fault's example gets.
  std::string about;
  // These two are for cells of a Markdown table.
  std::string example;
  std::string fix;  // Empty if there is none.
};

// Those that the pack has of its own. Faults go by their codes.
absl::StatusOr<std::vector<CodeEntry>> FaultEntries(const Language& language);
std::vector<CodeEntry> FindingEntries(const Language& language);

// A text, and a formula, for a cell of a Markdown table.
std::string TableText(const std::string& text);
std::string TableCode(const std::string& formula);

}  // namespace lastmile
