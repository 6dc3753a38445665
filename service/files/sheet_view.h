// What it takes to draw a workbook's problems: the cells around them, and the way that each
// spreads. Its size has a bound, whatever the workbook's.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "project/project.h"

namespace lastmile {

struct CellView {
  uint32_t row = 0;
  uint32_t column = 0;
  std::string value;  // As a formula would write it. Empty if it is unknown.
  std::string formula;
};

// The cells in some rows and some columns.
struct SheetView {
  std::string name;
  std::vector<uint32_t> rows = {};
  std::vector<uint32_t> columns = {};
  std::vector<CellView> cells = {};
};

// All are places, as "Data!B2".
struct ProblemView {
  struct Step {
    std::string source;
    std::string target;
  };

  std::string cause = {};
  std::vector<std::string> cells = {};
  std::vector<std::string> spoiled = {};
  std::vector<Step> steps = {};
};

struct FileView {
  std::vector<SheetView> sheets;
  std::vector<ProblemView> problems;  // One for each that was given. A known one's is empty.
};

// The problems are those of one file. Only a workbook has sheets. If it `may_calculate`, they show
// our values where those are known, and not the stored ones.
FileView ViewOf(const Project& project, absl::Span<const Problem> problems, bool may_calculate);

}  // namespace lastmile
