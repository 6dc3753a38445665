// Text as Excel counts, orders and matches it. It is UTF-8 here, and UTF-16 to a formula.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace lastmile::calc {

// The offset after so many UTF-16 units, or the text's end. Nothing inside a pair of them.
std::optional<size_t> OffsetAfterUnits(absl::string_view text, double units);

// Each character keeps its length in UTF-16 units.
std::string ToLower(absl::string_view text);
std::string ToUpper(absl::string_view text);

// Letter case does not count in either. The order is marks, digits and then letters, as in English.
bool SameText(absl::string_view a, absl::string_view b);
int CompareTexts(absl::string_view a, absl::string_view b);

// A pattern in which "*" is any text, "?" any character, and "~" goes before one that is itself.
class Wildcard {
 public:
  static bool IsIn(absl::string_view text) { return text.find_first_of("*?~") != text.npos; }

  explicit Wildcard(absl::string_view pattern);

  bool Matches(absl::string_view text) const;
  // How many characters come before the first match.
  std::optional<size_t> Find(absl::string_view text) const;

 private:
  std::optional<size_t> Match(absl::string_view text, bool whole) const;

  std::vector<std::u32string> parts_;  // Between the stars.
};

}  // namespace lastmile::calc
