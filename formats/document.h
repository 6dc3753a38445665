// What every format gives the checker: its formulas, their context, and a way to write them back.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "formats/problem.h"

namespace lastmile {

// One formula, or all the cells that it is filled over.
struct Site {
  std::string formula;
  std::string place;
  uint32_t count = 1;
  const char* form = "";
  bool is_text = false;                // A cell's text that looks like a formula.
  std::optional<uint32_t> above = {};  // The site of the cell above, which may be far back.
  bool calculates = false;             // A spreadsheet has stored a result for it, and not #NAME?.
  bool may_be_cut = false;             // A fault in the file may have ended it early.
};

// What holds for all the formulas of a file.
struct Dialect {
  std::string language;
  std::string locale = {};
  Context context = {};
  std::vector<std::string> unwanted_codes = {};
  bool maybe_semicolons = false;  // What is valid with ";" between arguments is valid too.
  std::string usual_form = {};    // For a site whose own form an older pack lacks.
  size_t longest_formula = kMaxFormulaBytes;  // In UTF-16 units.
};

// A formula as it is written in one place.
struct Occurrence {
  size_t site;
  absl::string_view place;
  absl::string_view formula;
};

class Document {
 public:
  // Nothing leaves a formula as it is. No edits write it again, in a form that the format can hold.
  using Mend = absl::FunctionRef<std::optional<Edits>(const Occurrence&)>;

  virtual ~Document() = default;

  // Offers each formula to `mend`, always in the same order, and gives the file's new bytes.
  // They are empty if nothing was mended.
  virtual absl::StatusOr<std::string> Rewrite(Mend mend) const = 0;

  // Where a byte of a site's formula is, in a text file.
  virtual Position Locate(size_t /*site*/, uint32_t /*offset*/) const { return {}; }

  Dialect dialect;
  bool writable = true;
  std::vector<Site> sites;
  std::vector<Problem> problems;  // Those that the format itself finds.
};

}  // namespace lastmile
