// Calculates a workbook and reports on it. The command, Python and the browser all come here.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "calc/addresses.h"
#include "calc/calculation.h"

namespace lastmile {

struct CalcRequest {
  std::vector<std::string> cells;  // Those whose values are wanted, as calc::FindCells takes them.
  bool all_cells = false;          // And all that formulas fill.
  std::vector<calc::Entry> inputs;
  std::string explain;  // A cell.
  std::string now;      // As 2026-01-31 or 2026-01-31T09:30. Empty is the machine's local time.
  uint64_t seed = 0;
  double time_limit = 120;  // In seconds.
  std::function<void(size_t done, size_t total)> on_progress;
};

struct CalcReport {
  struct Cell {
    std::string place;
    calc::Value value;
    std::string origin = {};  // The cell in which an error or an unknown began.
  };
  // Errors that began in one fill, or unknowns with one cause.
  struct Group {
    calc::Value value;
    std::string place;  // The first cell in which one began.
    std::string part;   // Of its formula. Empty where it has none, or no part is to blame.
    size_t cells = 0;   // All that show it.
  };
  struct Part {
    std::string text;
    size_t depth = 0;  // How many other parts hold it.
    std::string value;
    size_t times = 1;  // That it was calculated. The value is that of the first.
  };

  size_t formulas = 0;
  size_t spilled = 0;  // Cells that arrays fill, beyond their own.
  std::vector<Cell> cells;
  std::vector<Group> errors;  // Both have the largest first.
  std::vector<Group> unknowns;
  std::vector<Part> explanation;  // The cell first, and then its formula's parts.
};

struct Calculated {
  calc::Calculation calculation;
  std::vector<calc::Place> inputs;
  CalcReport report;
};

// A request that cannot be met fails before anything is calculated. If the values are `to_store`,
// an input cannot take a formula's place.
absl::StatusOr<Calculated> Calculate(const Language& language, calc::Book book,
                                     const CalcRequest& request, bool to_store = false);

// CalcRequest::now, read.
absl::StatusOr<absl::CivilSecond> ParseNow(const std::string& now);

}  // namespace lastmile
