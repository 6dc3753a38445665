// Makes the API's requests from flags and files.
#pragma once

#include <string>
#include <vector>

#include "cli/commands.h"
#include "lastmile/v1/repair.pb.h"
#include "service/local_service.h"

namespace lastmile {

// It tells standard error of what it has to go without.
std::unique_ptr<LocalService> MakeService(CatalogOptions options, const RequestFlags& flags = {});

// All of a request but its formula.
absl::StatusOr<v1::RepairRequest> RequestFromFlags(const RequestFlags& flags);

// "-" is standard input. It refuses workbooks, apps and tables, whose lines are not formulas.
absl::StatusOr<std::string> ReadInput(const std::filesystem::path& file, const std::string& locale);

// Whether a line is meant as a JSON request rather than as a formula, which may be a record.
bool IsJsonRequest(absl::string_view line);
// The line's own fields win over those of `defaults`.
absl::StatusOr<v1::RepairRequest> ParseRequestLine(absl::string_view line,
                                                   const v1::RepairRequest& defaults);

// A broken formula with its right repairs.
struct Case {
  // White space and perhaps letter case count only in strings.
  bool IsRight(absl::string_view formula, bool case_sensitive) const;

  v1::RepairRequest request;
  std::vector<std::string> fixed;
  bool keeps_case = false;  // Whether the answers' letter case can be trusted.
};

// Reads a JSON list of Buggy and GroundTruth, or JSON Lines of broken and fixed with an
// optional language, locale and context. A case with no language takes that of `defaults`, or
// else the start of the file's name.
absl::StatusOr<std::vector<Case>> ParseCases(absl::string_view text,
                                             const std::filesystem::path& file,
                                             const v1::RepairRequest& defaults);
bool LooksLikeCases(absl::string_view text);

}  // namespace lastmile
