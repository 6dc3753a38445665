#include "engine/syntax/terms.h"

#include "engine/text/unicode.h"

namespace lastmile {
namespace {

std::optional<WrongTerm> Judge(const Language& language, const Translation& own, Span span,
                               const std::string& folded) {
  const Translation& base = language.translations[0];
  if (own.by_term.contains(folded) ||
      (language.syntax.own_names_everywhere && base.by_term.contains(folded))) {
    return std::nullopt;
  }
  for (const Translation& other : language.translations) {
    const auto found = other.by_term.find(folded);
    if (found != other.by_term.end()) return WrongTerm{span, found->second, true};
  }
  const Speller speller(own.terms);
  const std::vector<Speller::Match> near = speller.Like(folded, Speller::kSlips);
  if (!near.empty()) return WrongTerm{span, near[0].index};
  // The tables of other locales may lack a term.
  if (&own != &base || !IsAscii(folded)) return std::nullopt;
  return WrongTerm{span, std::nullopt};
}

}  // namespace

std::vector<Span> TermsIn(const Language& language, const Source& source, const Token& token) {
  std::vector<Span> terms;
  const RE2* pattern = language.terminals[token.terminal].term_pattern.get();
  re2::StringPiece rest(source.shadow.data() + token.span.start, token.span.size());
  for (re2::StringPiece term;
       pattern != nullptr && RE2::FindAndConsume(&rest, *pattern, &term) && !term.empty();) {
    const auto start = static_cast<uint32_t>(term.data() - source.shadow.data());
    terms.push_back({start, start + static_cast<uint32_t>(term.size())});
  }
  return terms;
}

std::vector<WrongTerm> FindWrongTerms(const Language& language, const Translation& own,
                                      const Source& source, const Token& token) {
  std::vector<WrongTerm> wrong;
  for (const Span span : TermsIn(language, source, token)) {
    if (auto judged = Judge(language, own, span, FoldCase(span.In(source.text)))) {
      wrong.push_back(*judged);
    }
  }
  return wrong;
}

}  // namespace lastmile
