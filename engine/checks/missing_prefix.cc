// In a stored form, functions without the prefix that a file must give them. The check's `word` is
// the prefix of the names that such a function declares.

#include <absl/algorithm/container.h>
#include <absl/strings/match.h>

#include "engine/checks/computed.h"
#include "engine/names/declarations.h"
#include "engine/parser/workspace.h"
#include "engine/text/unicode.h"

namespace lastmile {

void FindMissingPrefixes(const Subject& subject, const Check& check,
                         std::vector<Suspicion>* found) {
  constexpr double kConfidence = 0.99;
  const Names& names = subject.workspace.names();
  if (!names.form().stored) return;
  const Source& source = subject.analysis.source;
  const std::vector<Token>& tokens = subject.analysis.tokens;
  const auto lacks_prefix = [&](const Token& token) {
    return token.called && !names.function(token.function).prefix.empty() &&
           !NameOf(subject.language, source, token).prefixed;
  };
  const auto first = absl::c_find_if(tokens, lacks_prefix);
  if (first == tokens.end()) return;

  const auto declared = DeclaredNames(subject.language, names, source, tokens);
  Edits edits;
  for (const Token& token : tokens) {
    const absl::string_view text = token.span.In(source.text);
    const Span start = {token.span.start, token.span.start};
    if (lacks_prefix(token)) {
      edits.push_back({start, names.function(token.function).prefix, "", ""});
    } else if (declared.contains(FoldCase(text)) && !absl::StartsWithIgnoreCase(text, check.word) &&
               (!token.called || token.function == kUnknownFunction)) {
      edits.push_back({start, check.word, "", ""});
    }
  }
  found->push_back(
      {&check,
       first->span,
       {std::string(first->span.In(source.text)), names.function(first->function).prefix},
       {{std::move(edits), kConfidence}}});
}

}  // namespace lastmile
