// A problem: a fault or a finding, at a place in a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/request.h"

namespace lastmile {

// The codes of problems in a file's own syntax.
inline constexpr char kYamlSyntax[] = "yaml-syntax";
inline constexpr char kUnquotedCell[] = "unquoted-cell";

// In a text file. Both count from 1, and a column is a code point. Zero means no text file.
struct Position {
  uint32_t line = 0;
  uint32_t column = 0;
};

// What a problem's best fix is in another cell of its fill.
struct CellFix {
  std::string place;
  std::string formula;
  Edits edits;
};

// How a file holds a text, apart from what the text is.
enum class Holding : uint8_t {
  kAsUsual,
  kAsArray,  // A cell's formula, as a dynamic array.
  kAsText,   // A cell's formula or number, as text.
  kNotAtAll,
};

// What a fix does that ends so. Empty for the usual way.
inline const char* DescribeHolding(Holding holding) {
  constexpr const char* kWords[] = {"", "mark it as a dynamic array", "store it as text",
                                    "remove it"};
  return kWords[static_cast<size_t>(holding)];
}

// A problem as its author would see it, where a file holds the formula in another way.
struct Shown {
  std::string formula;
  Span span;
  std::string fixed;  // By the best fix.
};

struct Problem {
  enum Origin : uint8_t {
    kFault,
    kFinding,
    kAroundFormula,  // In the file's syntax, or among cells. Its fixes are for this place alone.
    kOfHolding,      // In how a file holds each formula of the site. Its fix is no edit to what is
                     // read.
  };

  std::string place;  // "Sheet!B2", "Button.OnSelect", or "line:column".
  std::string formula;
  std::string code;
  Severity severity = Severity::kError;
  std::string message;
  Span span = {};                     // In the formula, in bytes.
  std::vector<Candidate> fixes = {};  // Best first.
  size_t count = 1;                   // How many cells the formula is filled over.
  bool writable = true;               // Whether its fixes can be written into the file.
  size_t site = 0;                    // Cell::kNoSite if it is in no formula.
  Position start = {};
  Position end = {};
  Origin origin = kAroundFormula;
  std::vector<CellFix> other_cells = {};  // Of a problem among cells: those that can be written.
  Holding holding = Holding::kAsUsual;    // Once it is fixed.
  // It is fixed with the others, but is too slight to report unless its code is selected.
  bool is_quiet = false;
  std::optional<Shown> shown = {};
};

inline const char* NameOf(Severity severity) {
  return severity == Severity::kError ? "error" : "warning";
}

}  // namespace lastmile
