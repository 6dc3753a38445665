// Measures how safe the safe repairs are: it makes slips in valid formulas, and sees what comes
// back.
#pragma once

#include <string>
#include <vector>

#include "service/files/checker.h"

namespace lastmile {

struct TrialOptions {
  size_t count = 4000;  // Of slips, in each language.
  uint64_t seed = 1;
  int half = 0;        // 1 or 2 takes only that half of the files, by their names.
  bool alone = false;  // Each formula goes without its file's names and neighbours.
  size_t threads = CheckOptions().threads;
};

// A slip that made a formula invalid, and its first repair.
struct TriedSlip {
  std::string kind;
  std::string original;
  std::string broken;
  Candidate repair = {};  // Its formula is empty if there is none.
  Safety safety = {};
  bool is_right = false;  // It means what the original does.
};

struct SavedFormula {
  std::string formula;
  std::string group;  // The name of its workbook or app.
};

struct LanguageTrial {
  std::string language;
  float safe_lead = 0;
  size_t files = 0;
  size_t formulas = 0;   // Those that differ in more than their numbers.
  size_t unnoticed = 0;  // Slips that left a valid formula.
  std::vector<TriedSlip> slips = {};
  std::vector<SavedFormula> corpus = {};  // What the slips were made in.
};

struct Trial {
  std::vector<LanguageTrial> languages;
  std::vector<absl::Status> statuses;  // By file.
};

// The same files and options give the same slips.
Trial TrySlips(const Checker& checker, FileSet set, const TrialOptions& options);

}  // namespace lastmile
