// What one line of TMDL says, apart from its indentation.
#pragma once

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "engine/text/edit.h"

namespace lastmile {

// `measure 'Net Sales' = …`, `ref table Sales`, `dataType: string` or `isHidden`.
struct TmdlLine {
  // Nothing for a line of no such shape. The span is that of the line without white space around
  // it.
  static std::optional<TmdlLine> Parse(absl::string_view text, Span span);

  // Whether the keyword is one of these, which are in lower case and each between spaces.
  bool IsOneOf(absl::string_view keywords) const;
  // It is one that is known, and so is no part of an expression.
  bool IsSurelyTmdl() const;
  // It can hold nothing.
  bool IsProperty() const;
  // A property that only something inside a table, or a relationship, can have.
  bool IsInnerProperty() const;
  // The keyword of what an object of this kind must stand in. Empty if that is not fixed.
  absl::string_view OwnersKeyword() const;

  std::string keyword;  // In lower case, as TMDL does not mind it.
  bool is_ref = false;
  std::string name = {};
  char sign = 0;  // ':', '=' or none.
  Span value = {};
  Span keyword_span = {};
  Span name_span = {};  // With its quotes.
};

// Takes a name from the start of `span`: one in quotes, or else all up to one of `stops`.
// Nothing if its quotes are not closed.
std::optional<std::string> TakeTmdlName(absl::string_view text, Span* span,
                                        absl::string_view stops);

}  // namespace lastmile
