#include <algorithm>

#include "absl/strings/ascii.h"
#include "engine/repair/propose/proposers.h"
#include "engine/text/unicode.h"

namespace lastmile {

Proposals ProposeLostOpeners(const Setting& setting, const Source& source, const Token& token) {
  constexpr size_t kLongestFunction = 64;
  // Many names start with a short function's, as TextInput1 does.
  constexpr uint32_t kShortWord = 3;
  const Language& language = setting.language();
  const std::optional<RuleId> rule = setting.BuiltIn(kOpenCall);
  const NameInToken name = NameOf(language, source, token);
  if (!rule || language.syntax.call == kNoTerminal || token.function != kUnknownFunction ||
      setting.names().symbols().HasValueOrSheet(name.name))
    return {};
  Proposals proposals;
  const uint32_t start = name.prefix != NamePrefix::kNone ? name.span.start : token.span.start;
  const absl::string_view text = Span{start, token.span.end}.In(source.text);
  for (uint32_t size = 1; size < std::min(text.size(), kLongestFunction); ++size) {
    if (!IsCharacterBoundary(text, size) || !setting.names().IsFunction(text.substr(0, size)))
      continue;
    // The prior charges for the function, but not for a name that starts like one by chance. That
    // is common where the word goes on, as in Selected.
    const bool goes_on = absl::ascii_islower(text[size - 1]) && absl::ascii_islower(text[size]);
    const float credit =
        std::min(kNatsPerLetterOfFunction * static_cast<float>(size - std::min(size, kShortWord)),
                 kMostNatsOfFunction) *
        (goes_on ? kWordGoesOnShare : 1);
    const auto propose = [&](uint32_t replaced, float extra) {
      const Edit edit = language.MakeEdit(*rule, {start + size, start + size + replaced},
                                          language.terminals[language.syntax.call].name);
      proposals.push_back({{edit}, language.rules[*rule].cost + extra});
      // What follows is lexed afresh, as it may run on past the word: MATCHG$3.
      proposals.back().end = edit.span.end;
      // To part an unknown function into a known and another unknown one explains nothing.
      if (!token.called || setting.names().IsFunction(text.substr(size + replaced)))
        proposals.back().credit = credit;
    };
    propose(0, 0);
    // The bracket's key, without Shift.
    if (text[size] == '9') propose(1, kUnshiftedOpenerCost);
  }
  return proposals;
}

}  // namespace lastmile
