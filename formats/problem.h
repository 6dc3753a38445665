// A problem: a fault or a finding, at a place in a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "engine/request.h"
#include "engine/text/wording.h"
#include "formats/fills.h"

namespace lastmile {

// The codes of problems in a file's own syntax.
inline constexpr char kYamlSyntax[] = "yaml-syntax";
inline constexpr char kTmdlSyntax[] = "tmdl-syntax";
inline constexpr char kJsonSyntax[] = "json-syntax";
inline constexpr char kUnquotedCell[] = "unquoted-cell";
inline constexpr char kMissingEquals[] = "missing-equals";
inline constexpr char kDuplicateKey[] = "duplicate-key";
inline constexpr char kUnknownProperty[] = "unknown-property";
inline constexpr char kNotChecked[] = "not-checked";

// The confidence of the fixes that the engine does not find. These are judgements, and were not
// fitted.
inline constexpr double kCertainFix = 0.99;
inline constexpr double kLikelyFix = 0.8;
inline constexpr double kUnlikelyFix = 0.3;

// In a text file. Both count from 1, and a column is a code point. Zero means no text file.
struct Position {
  uint32_t line = 0;
  uint32_t column = 0;
};

// How a file holds a text, apart from what the text is.
enum class Holding : uint8_t {
  kAsUsual,
  kAsArray,  // A cell's formula, as a dynamic array.
  kAsText,   // A cell's formula or number, as text.
  kNotAtAll,
  kAsNumber,   // A cell's text.
  kAsFormula,  // A property's value.
};

// What a fix does that ends so. Empty for the usual way.
inline Wording SayHolding(Holding holding) {
  constexpr Phrase kWords[] = {
      // TRANSLATORS: Each holding.* tells how to mend a cell. It follows "try:" or "To mend it,".
      Phrase("holding.as-array", "mark it as a dynamic array"),
      Phrase("holding.as-text", "store it as text"), Phrase("holding.removed", "remove it"),
      Phrase("holding.as-number", "store it as a number"),
      Phrase("holding.as-formula", "put = before it")};
  return holding == Holding::kAsUsual ? Wording() : Say(kWords[static_cast<size_t>(holding) - 1]);
}

struct CellRange {
  uint32_t sheet;  // Its index in the grid.
  Area area;
};

// A formula that a fix fills over cells of one site.
struct Refill {
  // Nothing if it would read past the sheet's edge there.
  std::optional<std::string> TextAt(Corner cell) const {
    return Shifted(formula, {int64_t{cell.row} - origin.row, int64_t{cell.column} - origin.column});
  }

  uint32_t site;
  Corner origin;  // The cell that it is written for.
  std::string formula;
  std::vector<CellRange> cells = {};  // None stands for all the site's.
  Holding holding = Holding::kAsUsual;
};

struct CellFix {
  std::string place;
  CellValue before;
  CellValue after;
};

// Other values for cells that have no formula, where the data is at fault.
struct DataFix {
  std::vector<CellFix> cells;
  CellValue value;  // Of the problem's cell, afterwards.
  size_t mends = 0;
};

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
    kOfValues,
  };

  std::string place;  // "Sheet!B2", "Button.OnSelect", or "line:column".
  std::string formula;
  std::string code;
  Severity severity = Severity::kError;
  Wording wording;
  Span span = {};                     // In the formula, in bytes.
  std::vector<Candidate> fixes = {};  // Best first.
  size_t count = 1;                   // How many cells the formula is filled over.
  bool writable = true;               // Whether its fixes can be written into the file.
  size_t site = 0;                    // Cell::kNoSite if it is in no formula.
  Position start = {};
  Position end = {};
  Span in_text = {};  // Of one in a text file and in no formula: all that a fix replaces.
  Origin origin = kAroundFormula;
  std::vector<Refill> refills = {};     // If there are any, they are what its best fix writes.
  Holding holding = Holding::kAsUsual;  // Once it is fixed.
  // It is fixed with the others, but is too slight to report unless its code is selected.
  bool is_quiet = false;
  std::optional<Shown> shown = {};
  bool is_known = false;         // A baseline lists it, and so it is neither reported nor fixed.
  bool is_beside_cells = false;  // In a workbook's name, format or chart.

  // The rest is of a problem in a workbook's cells.
  std::optional<CellRange> cell = {};   // At its place.
  std::vector<CellRange> cells = {};    // All that it is in, of which there are `count`.
  std::vector<CellRange> spoiled = {};  // The others that show its error.
  size_t spoils = 0;
  std::vector<std::string> ranges = {};  // Both of those, as "Data!B2:B90".
  CellValue value = {};
  // Where its best fix changes nothing at its own place: the first cell that it does change.
  std::optional<CellFix> example = {};
  bool only_hides = false;  // Its best fix does.
  DataFix data_fix = {};
  std::optional<CellRange> culprit = {};  // The cell whose data is behind it.
  std::string detail = {};  // Tells it from another that its formula might have under its code.
};

// As a formula would write it.
inline std::string Written(const CellValue& value) {
  return value.type == CellValue::kText
             ? '"' + absl::StrReplaceAll(value.shown, {{"\"", "\"\""}}) + '"'
             : value.shown;
}

inline const char* NameOf(Severity severity) {
  return severity == Severity::kError ? "error" : "warning";
}

}  // namespace lastmile
