// What every format makes of a file: its formulas, cells and names, and a way to write them back.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "formats/fills.h"
#include "formats/grid.h"
#include "formats/problem.h"

namespace lastmile {

// One formula, or all the cells that it is filled over.
struct Site {
  // What its result is for.
  enum Role : uint8_t {
    kOther,
    kCell,
    kTotal,      // A cell in a table's row of totals, or the formula for one.
    kTest,       // Whether a format applies, or an entry is valid.
    kChoices,    // The list of a validation.
    kComparand,  // What a cell must equal, or must not.
    kLimit,      // Any other value that a cell is compared with.
    kThreshold,  // Of a data bar, a colour scale or a set of icons.
    kLink,
    kPointer,  // The cells of a chart or a sparkline, or of a built-in name such as the print area.
  };

  std::string formula;
  std::string place;
  uint32_t count = 1;
  const char* form = "";
  std::string sheet = {};              // On which it stands, if that is one.
  Corner origin = {};                  // The cell that its text is written for, if there is one.
  bool is_text = false;                // A cell's text that looks like a formula.
  std::optional<uint32_t> above = {};  // The site of the cell above, which may be far back.
  bool calculates = false;             // A spreadsheet has stored a result for it, and not #NAME?.
  bool may_be_cut = false;             // A problem in the file may have ended it early.
  Role role = kOther;
  std::string table = {};   // In which it stands, where its text may depend on that.
  bool has_sign = false;    // The file holds its "=" too, where it should not.
  bool lacks_sign = false;  // It may be no formula at all, and is judged only once it has one.
};

// What holds for all the formulas of a file.
struct Dialect {
  std::string language;
  std::string locale = {};
  std::vector<std::string> unwanted_codes = {};
  bool maybe_semicolons = false;  // What is valid with ";" between arguments is valid too.
  std::string usual_form = {};    // For a site whose own form an older pack lacks.
  size_t longest_formula = kMaxFormulaBytes;  // In UTF-16 units.
};

// A formula as it is written in one place. With Cell::kNoSite it is a cell's text, a heading or
// the like, which is known by its place and has no text here: a change gives it all of a new one.
struct Occurrence {
  size_t site;
  absl::string_view place;
  absl::string_view formula;
  bool is_array = false;  // A dynamic one, or an old one over several cells.
  Corner cell = {};       // If it is in one.
};

struct Change {
  Edits edits;
  Holding holding = Holding::kAsUsual;
};

// A value for a cell of a workbook. With no type, the cell loses the one that it has.
struct NewValue {
  Area Spill() const {
    return {{column, row},
            {column + spill_columns - 1, row + spill_rows - 1},
            spill_rows > 1 || spill_columns > 1};
  }

  uint32_t row = 0;
  uint32_t column = 0;
  double number = 0;
  absl::string_view text = {};
  // Unless they are 0: how far the cell's formula now spills.
  uint32_t spill_rows = 0;
  uint16_t spill_columns = 0;
  Cell::Type type = Cell::kNoValue;
  bool is_typed = false;  // It is an input, and not what a formula gives.
};

// It does not change once it is read, and any thread may use it.
class Document {
 public:
  // Nothing leaves a formula as it is. No edits write it again, in a form that the format can hold.
  using Mend = absl::FunctionRef<std::optional<Change>(const Occurrence&)>;

  virtual ~Document() = default;

  // Offers each formula to `mend`, always in the same order, and gives the file's new bytes.
  // They are empty if nothing was mended.
  virtual absl::StatusOr<std::string> Rewrite(Mend mend) const = 0;

  // A workbook's new bytes, with these values. They go by sheet, and then row by row. If values
  // are `missing` afterwards, it asks to be calculated on opening.
  virtual absl::StatusOr<std::string> WithValues(
      const std::vector<std::vector<NewValue>>& /*values*/, bool /*missing*/) const {
    return absl::InvalidArgumentError("only a workbook holds values");
  }

  // In a text file, the edit to its text that makes this change to a site's formula. It takes time
  // by the formula and not by the file. Nothing if the format offers none, or cannot hold it.
  virtual std::optional<Edit> EditOfText(size_t /*site*/, const Edits& /*change*/) const {
    return std::nullopt;
  }

  // Where a byte of a site's formula is, in a text file.
  virtual Position Locate(size_t /*site*/, uint32_t /*offset*/) const { return {}; }

  // How far a formula's cell is from its site's origin.
  Offset OffsetOf(const Cell& cell) const;
  // As it reads in that cell.
  std::string FormulaOf(const Cell& cell) const;

  Dialect dialect;
  bool writable = true;
  bool has_only_own_functions = false;  // Nothing shows that it has macros, add-ins or links.
  std::vector<Site> sites;
  Context names;                  // Those that it defines.
  Grid grid;                      // Only a workbook has one.
  std::vector<Problem> problems;  // In the file's own syntax.
};

}  // namespace lastmile
