// A formula with the middles of its long strings and comments left out, so that a picture
// written as text costs a search no more than a word does.
#pragma once

#include <optional>
#include <string>

#include "absl/types/span.h"
#include "engine/syntax/lexer.h"

namespace lastmile {

class Abridgement {
 public:
  // Nothing if no string or comment is long.
  static std::optional<Abridgement> Of(const Language& language, const Source& source,
                                       absl::Span<const Token> tokens);

  const std::string& text() const { return text_; }

  // The same edits to the whole formula, unless one of them reaches across a cut.
  std::optional<Edits> Restore(Edits edits) const;

 private:
  void Shorten(absl::string_view whole, Span span);

  Edits cuts_;
  std::string text_;
};

}  // namespace lastmile
