// Reads the formulas that training learns from.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/repair.h"

namespace lastmile {

struct Sample {
  std::string formula;      // Valid.
  std::string broken = {};  // What its author typed, if that is known.
  uint64_t group = 0;       // Near copies share one, and stay on one side of a split.
  double weight = 1;
};

struct Corpus {
  std::vector<Sample> samples;
  size_t bad_lines = 0;
  std::vector<std::string> complaints;  // The first few, as "file:line: cause".
};

// Each file, gzipped or not, has a formula a line or JSON Lines. An object holds
// "formula", or "broken" and "fixed", and may hold "group", "source" and "language". Other
// languages' lines are left out. Bad lines are counted and passed over; a file with no good line is
// an error.
absl::StatusOr<Corpus> ReadCorpus(const Language& language,
                                  const std::vector<std::filesystem::path>& files,
                                  const std::map<std::string, double>& source_weights = {});

// Fails for a JSON list of requests or samples, whose lines would else pass for formulas.
absl::Status RefuseJsonList(absl::string_view text, const std::filesystem::path& file);

}  // namespace lastmile
