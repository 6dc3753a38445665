// What is asked of the engine, and what it answers.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/text/edit.h"

namespace lastmile {

class ContextIndex;
class Evaluator;
struct Surroundings;

inline constexpr size_t kMaxFormulaBytes = size_t{2} << 20;
inline constexpr size_t kMaxNesting = 256;
inline constexpr size_t kMaxSymbols = 10'000;
inline constexpr size_t kMaxCells = 20'000;
inline constexpr size_t kMaxCandidates = 50;

// In a tabular language, the type of a member that is a measure; and that of a name outside all
// tables which may be a measure, a column, a table or a function.
inline constexpr char kMeasureType[] = "measure";
inline constexpr char kDefinitionType[] = "definition";

// A name that exists in the author's workbook or app.
struct Symbol {
  enum Kind : uint8_t {
    kVariable,
    kFunction,  // Its type and members are those of its result.
    kSheet,
    kTable,
    kEnumeration,  // Its members are all that it has. Its name is a type for other symbols.
    kParameter,    // Of the function that owns it.
    kExpected,     // No name, but the type that the whole formula should have.
  };

  std::string name;
  Kind kind = kVariable;
  std::string type = {};
  // The index, among the earlier symbols, of the table or control that it is a member of, or of the
  // sheet whose own name it is.
  std::optional<uint32_t> owner = {};
  std::optional<uint32_t> min_arguments = {};
  std::optional<uint32_t> max_arguments = {};
  // Another name that formulas may use, and that repairs prefer.
  std::string display_name = {};
  // The member that stands for a control.
  std::string main_property = {};
  // In a workbook: a defined name's formula, or a table's rows of data, such as "Data!$A$2:$C$9".
  std::string refers_to = {};
  // Of a table: the rows that it is known to lack, such as "#Totals".
  std::vector<std::string> missing_parts = {};
};

// A cell that a formula may read.
struct ContextCell {
  enum Content : uint8_t { kEmpty, kNumber, kText, kLogical, kError, kFormula };

  std::string address;  // "B2" or "Data!B2".
  Content content = kEmpty;
  double number = 0;      // Of a logical value, 0 or 1.
  std::string text = {};  // An error's is such as "#N/A". A formula is written as in en-US.
};

struct Context {
  std::vector<Symbol> symbols;
  // Any name that is not among the symbols is a mistake.
  bool complete = false;
  // False where the formula may only compute a value.
  std::optional<bool> side_effects = {};
  // Valid formulas near this one. Repairs that resemble them are preferred.
  std::vector<std::string> nearby_formulas = {};
  // Even if it is complete, macros or add-ins may define functions that it does not list.
  bool other_functions = false;
  // Macros or add-ins are known to be there, so a call that is not a built-in's is no fault.
  bool has_macros = false;
  // With these and a request's evaluator, formulas are calculated. Any other cell is unknown.
  std::vector<ContextCell> cells = {};
  // Where the formula stands among them. An address with no sheet is on this one's.
  std::string cell = {};
};

enum class Preset : uint8_t { kDefault, kPaper };

struct Request {
  using Clock = std::chrono::steady_clock;

  std::string formula;  // UTF-8.
  std::string locale;   // A BCP 47 tag. Empty means en-US.
  std::string list_separator;
  std::string decimal_separator;
  Context context;
  size_t max_candidates = 5;

  Preset preset = Preset::kDefault;
  std::vector<std::string> disabled_rules;
  bool use_localizer = true;
  bool use_ranker = true;
  bool use_prior = true;
  // Off, the search knows only the grammar. Candidates are still checked in full.
  bool use_strategies = true;

  // A smaller budget of search states than the pack's. Zero keeps the pack's.
  uint32_t max_states = 0;
  Clock::time_point deadline = Clock::time_point::max();
  // If given, it outlives the repair, which stops soon after it turns true.
  const std::atomic<bool>* cancelled = nullptr;

  // One of the language's forms. Empty accepts any, and keeps the formula in its own.
  std::string form = {};
  // From IndexContext, for the same language. If given, it takes the place of `context`,
  // whose `nearby_formulas` still count.
  std::shared_ptr<const ContextIndex> indexed_context = {};
  // Also report what is doubtful in a valid formula.
  bool check = false;
  // Also give the evidence for each candidate, which `lastmile train costs` learns from.
  bool explain = false;
  // The sheet on which the formula stands. Empty if it is not known.
  std::string sheet = {};
  std::string cell = {};   // As "B2".
  std::string table = {};  // In which it stands.
  // In a stored form: the caller sees to it that a formula which needs arrays is computed so.
  // Otherwise no fix is safe that would leave one to give a single value.
  bool marks_arrays = false;
  // The context allows other functions, but nothing shows that there are any. A call to one is
  // then a finding.
  bool doubts_other_functions = false;
  // The usual form or a stored one, into which a valid formula is converted.
  std::string convert_to = {};
  // If given, it outlives the repair.
  const Evaluator* evaluator = nullptr;
  // Where it stands in an app. With `check`, what is wrong only there is among the findings.
  std::shared_ptr<const Surroundings> surroundings = {};
};

// What a formula gives, or the first of its values.
struct CellValue {
  enum Type : uint8_t { kUnknown, kText, kError, kOther };

  bool operator==(const CellValue&) const = default;

  Type type = kUnknown;
  std::string shown = {};  // As a cell with no format shows it.
};

struct Candidate {
  std::string formula;
  Edits edits;
  double cost = 0;
  double confidence = 0;
  // A program may apply it with nobody looking. Only the first of a list can be.
  bool safe = false;
  CellValue value = {};
  size_t mends = 0;  // In a workbook: how many cells it takes an error from, or changes.
};

// A fault, which makes a formula invalid.
struct Diagnostic {
  Span span;
  std::string code;
  std::string message;   // In English.
  Wording wording = {};  // The same, for a translation.
};

inline Diagnostic WordedFault(Span span, absl::string_view code, Wording wording) {
  return {span, std::string(code), wording.Text(), std::move(wording)};
}

enum class Severity : uint8_t {
  kError,    // It cannot do what it says, whatever the data.
  kWarning,  // It is very likely not what was meant.
};

// What is doubtful in a valid formula.
struct Finding {
  Span span;
  std::string code;
  std::string message;  // In English.
  Severity severity = Severity::kWarning;
  std::vector<Candidate> fixes;  // Best first. Each is valid.
  Wording wording = {};          // The message, for a translation.
};

// Why a candidate stands where it does. What the numbers mean may change between releases.
struct Evidence {
  double score = 0;  // Before the learned costs. Less is better.
  double trust = 0;
  bool guess = false;
  std::vector<std::pair<uint16_t, float>> clues;
};

// Why the best candidate is safe or not. The words and the scale may change between releases.
struct Safety {
  const char* risk = "";  // Empty if nothing but its lead can stand against it.
  double lead = 0;        // In score, over the repairs that mean something else.
};

// A formula in another form. It means the same.
struct Conversion {
  std::string formula;
  Edits edits;
  bool dynamic_array = false;  // A cell that holds it must be marked as one.
};

enum class Outcome : uint8_t { kValid, kRepaired, kNoRepair };

struct Result {
  Outcome outcome = Outcome::kValid;
  std::vector<Candidate> candidates;  // Distinct, best first.
  std::vector<Diagnostic> diagnostics;
  bool truncated = false;               // A budget ended the search early.
  bool degraded = false;                // A model was wanted but did not answer.
  std::vector<Finding> findings = {};   // Of a valid formula, if they were asked for.
  bool guess = false;                   // The best candidate drops or invents something.
  std::vector<Evidence> evidence = {};  // By candidate, if it was asked for.
  Safety safety = {};
  std::optional<Conversion> conversion = {};  // Of a valid formula, if it was asked for.
  CellValue value = {};                       // Of a valid formula.
};

}  // namespace lastmile
