// Finds the formulas in a Power Apps source. It goes by lines, so that it can read what a YAML
// parser refuses, and can tell where each byte of a formula is.
#pragma once

#include <string>
#include <vector>

#include "formats/file_names.h"
#include "formats/text_file.h"

namespace lastmile {

struct YamlFormula {
  enum Style : uint8_t { kPlain, kQuoted, kBlock };
  // Where a stretch of the formula starts, in it and in the file.
  struct Stretch {
    uint32_t in_formula;
    uint32_t in_file;
  };

  uint32_t InFile(uint32_t offset) const;

  std::string property;
  std::string text;  // Without its "=".
  Style style = kPlain;
  Span value;           // All that follows the key, but for a comment.
  uint32_t indent = 0;  // Of its lines, were it a block.
  std::vector<Stretch> stretches;
  uint32_t entry = 0;       // Where the line of its key starts.
  bool may_be_cut = false;  // What follows it may be more of it.
  bool lacks_sign = false;
  Span comment = {};  // After it, on its line.
};

// A key, or an item of a list that has none.
struct YamlEntry {
  std::string key;
  Span key_span;                   // Without its quotes.
  std::optional<uint32_t> parent;  // An earlier entry.
  bool in_list = false;            // It starts an item.
  std::optional<uint32_t> formula = {};
  std::string value = {};  // If that is on its line, and is no formula.
  Span value_span = {};    // Up to any "@", which starts a control's version.
  bool is_flow = false;    // Its value holds further entries in brackets, which are not read.
};

// A character outside the formulas that cannot stand where it does.
struct YamlMark {
  enum Kind : uint8_t {
    kHardSpace,  // After a key.
    kFold,       // The ">" of a block in which a comment would swallow the next line.
    kTab,        // The first in the old format's indentation, which no YAML parser judges.
  };

  Kind kind;
  Span span;
};

struct YamlOutline {
  std::vector<YamlFormula> formulas;
  std::vector<YamlEntry> entries;
  std::vector<YamlMark> marks;
};

// In the old format any value may be a formula, and in the new only a property's. In a file that is
// not named as a source, it must also start with "=".
YamlOutline ScanYaml(const TextFile& file, SourceFormat format);

// Whether YAML would read this on one line, after "Key: =", as it is.
bool FitsOnLine(absl::string_view formula, bool is_old);

struct YamlProblem {
  Position position;
  std::string cause;
};

// What libyaml has against the text.
std::optional<YamlProblem> FindYamlProblem(absl::string_view text);

}  // namespace lastmile
