// Error values, table specifiers and other terms that each locale has its own words for.
#pragma once

#include <optional>
#include <vector>

#include "engine/syntax/lexer.h"

namespace lastmile {

std::vector<Span> TermsIn(const Language& language, const Source& source, const Token& token);

// A term that the author's locale does not have.
struct WrongTerm {
  Span span;
  std::optional<uint16_t> meant;  // An index into Translation::terms.
  bool foreign = false;           // It is right in another locale, and else misspelt.
};

std::vector<WrongTerm> FindWrongTerms(const Language& language, const Translation& own,
                                      const Source& source, const Token& token);

}  // namespace lastmile
