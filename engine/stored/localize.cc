#include "engine/stored/localize.h"

#include "engine/stored/constructs.h"
#include "engine/syntax/terms.h"
#include "engine/text/unicode.h"

namespace lastmile {

Edits ToLocale(const Formula& formula, const Locale& locale) {
  const Language& language = formula.language();
  const Source& source = formula.source;
  const Translation& from = formula.names().translation();
  const Translation& to = language.translations[locale.translation];
  const std::vector<Span> arrays = FindArrays(language, source.shadow);
  Edits edits;
  const auto write = [&](Span span, std::string meant) {
    if (FoldCase(span.In(source.text)) != FoldCase(meant))
      edits.push_back({span, std::move(meant)});
  };
  for (const Token& token : formula.tokens) {
    const TerminalInfo& info = language.terminals[token.terminal];
    if (info.literal) {
      write(token.span,
            Localize(language, locale.separators, info.name, IsInside(arrays, token.span.start)));
    } else if (token.function >= kFirstBuiltIn && token.function < to.names.size() &&
               !token.declares && (token.called || token.terminal == language.syntax.constant)) {
      write(NameOf(language, source, token).span, to.names[token.function]);
    }
    for (uint32_t at = token.span.start; at < token.span.end; ++at) {
      if (token.terminal == language.syntax.number && source.shadow[at] == '.')
        write({at, at + 1}, {locale.separators.decimal});
      if (info.holds_lists && source.shadow[at] == ',' &&
          source.shadow[source.shadow.find_last_not_of(' ', at - 1)] == ']')
        write({at, at + 1}, {locale.separators.list});
    }
    for (const Span term : TermsIn(language, source, token)) {
      const auto known = from.by_term.find(FoldCase(term.In(source.text)));
      if (known != from.by_term.end()) write(term, to.terms[known->second]);
    }
  }
  for (NodeIndex node = 0; formula.has_tree() && node < formula.tree().root(); ++node) {
    const Token& token = formula.TokenOf(node);
    if (IsBareFunction(formula, node) && IsPassed(formula, node) &&
        token.function >= kFirstBuiltIn && token.function < to.names.size())
      write(NameOf(language, source, token).span, to.names[token.function]);
  }
  SortEdits(&edits);
  return edits;
}

}  // namespace lastmile
