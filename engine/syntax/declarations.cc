#include "engine/syntax/declarations.h"

#include "engine/syntax/brackets.h"
#include "engine/text/unicode.h"

namespace lastmile {

absl::flat_hash_set<std::string> DeclaredNames(const Language& language, const Names& names,
                                               const Source& source,
                                               absl::Span<const Token> tokens) {
  const Syntax& syntax = language.syntax;
  const BracketIndex brackets(language, tokens);
  absl::flat_hash_set<std::string> declared;
  for (size_t i = 0; i < tokens.size(); ++i) {
    const NameKind kind = language.terminals[tokens[i].terminal].names;
    if (const absl::string_view text = tokens[i].span.In(source.text);
        syntax.bare_members && text.size() > 2 && text[0] == '"') {
      const absl::string_view name = text.substr(1, text.size() - 2);
      declared.insert(syntax.case_sensitive ? std::string(name) : FoldCase(name));
    }
    if (kind != NameKind::kVariable && kind != NameKind::kMember) continue;
    const Terminal before = i > 0 ? tokens[i - 1].terminal : kStart;
    const Terminal after = i + 1 < tokens.size() ? tokens[i + 1].terminal : kEnd;
    const BracketIndex::Place& place = brackets[i];
    const bool is_parameter =
        (before == syntax.call || before == syntax.list) && after == syntax.list &&
        language.parameters[names.function(place.callee).ParameterAt(place.argument)].declares;
    const bool is_defined =
        names.form().declares && place.depth == 0 && (before == kStart || before == syntax.chain);
    // A parameter of a function that is written out needs no type after it.
    const bool is_untyped =
        syntax.bare_members && names.form().start != 0 && place.depth == 1 && place.opener <= 1;
    if (is_parameter || is_defined || is_untyped || syntax.declared_after[before] ||
        syntax.declared_before[after]) {
      const std::string name = NameOf(language, source, tokens[i]).name;
      declared.insert(syntax.case_sensitive ? name : FoldCase(name));
    }
  }
  return declared;
}

}  // namespace lastmile
