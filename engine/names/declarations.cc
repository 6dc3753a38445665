#include "engine/names/declarations.h"

#include <vector>

#include "engine/names/names.h"
#include "engine/text/unicode.h"

namespace lastmile {

absl::flat_hash_set<std::string> DeclaredNames(const Language& language,
                                               const ContextIndex& context, const Source& source,
                                               absl::Span<const Token> tokens) {
  struct Call {
    FunctionId function = kNoFunction;
    size_t argument = 0;
  };
  const Syntax& syntax = language.syntax;
  absl::flat_hash_set<std::string> declared;
  std::vector<Call> calls(1);
  for (size_t i = 0; i < tokens.size(); ++i) {
    const Token& token = tokens[i];
    const TerminalInfo& info = language.terminals[token.terminal];
    const Terminal before = i > 0 ? tokens[i - 1].terminal : kStart;
    const Terminal after = i + 1 < tokens.size() ? tokens[i + 1].terminal : kEnd;
    if (info.nesting > 0) {
      calls.push_back({i > 0 && tokens[i - 1].called ? tokens[i - 1].function : kNoFunction});
    } else if (info.nesting < 0 && calls.size() > 1) {
      calls.pop_back();
    } else if (token.terminal == syntax.list) {
      ++calls.back().argument;
    } else if (info.names == NameKind::kVariable || info.names == NameKind::kMember) {
      const Call& call = calls.back();
      const bool is_parameter =
          (before == syntax.call || before == syntax.list) && after == syntax.list &&
          language.parameters[context.function(call.function).ParameterAt(call.argument)].declares;
      if (is_parameter || syntax.declared_after[before] || syntax.declared_before[after]) {
        const std::string name = NameOf(language, source, token).name;
        declared.insert(syntax.case_sensitive ? name : FoldCase(name));
      }
    }
  }
  return declared;
}

}  // namespace lastmile
