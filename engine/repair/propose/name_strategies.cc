#include "engine/repair/propose/name_strategies.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {

absl::string_view CorrectName::message() const {
  switch (kind_) {
    case Correction::kSpelling:
      return "Correct the spelling of a name";
    case Correction::kSynonym:
      return "Use this language's name for the function";
    case Correction::kSplit:
      return "Split the text into parts that are short enough";
    case Correction::kBrackets:
      break;
  }
  return "Call the function with ()";
}

std::vector<Proposal> CorrectName::Correct(Workspace& workspace, RuleId rule, const Source& source,
                                           const Token& token) const {
  const bool bare = token.doubt == Doubt::kBareFunction;
  if (token.doubt == Doubt::kNone || bare != (kind_ == Correction::kBrackets) ||
      token.doubt == Doubt::kLetterCase || (kind_ == Correction::kSynonym && !token.called)) {
    return {};
  }
  std::vector<Proposal> proposals;
  for (Correction& correction : workspace.names().Corrections(source, token)) {
    if (correction.kind != kind_) continue;
    std::string message = bare || kind_ == Correction::kSplit
                              ? ""
                              : absl::StrCat("Change ", Excerpt(correction.span.In(source.text)),
                                             " to ", Excerpt(correction.replacement));
    const float cost = workspace.language().rules[rule].cost +
                       kFurtherSlipCost * static_cast<float>(std::max(correction.distance - 1, 0));
    proposals.push_back(
        {{workspace.MakeEdit(rule, correction.span, std::move(correction.replacement),
                             std::move(message))},
         cost});
    proposals.back().guess = correction.guess;
  }
  return proposals;
}

std::vector<Proposal> OpenCall::Correct(Workspace& workspace, RuleId rule, const Source& source,
                                        const Token& token) const {
  constexpr size_t kLongestFunction = 64;
  // Many names start with a short function's, as TextInput1 does.
  constexpr uint32_t kShortWord = 3;
  const Language& language = workspace.language();
  const NameInToken name = NameOf(language, source, token);
  if (language.syntax.call == kNoTerminal || token.function != kUnknownFunction ||
      workspace.names().context().HasValueOrSheet(name.name))
    return {};
  std::vector<Proposal> proposals;
  const uint32_t start = name.prefixed ? name.span.start : token.span.start;
  const absl::string_view text = Span{start, token.span.end}.In(source.text);
  for (uint32_t size = 1; size < std::min(text.size(), kLongestFunction); ++size) {
    if (!IsCharacterBoundary(text, size) || !workspace.names().IsFunction(text.substr(0, size)))
      continue;
    // The prior charges for the function, but not for a name that starts like one by chance. That
    // is common where the word goes on, as in Selected.
    const bool goes_on = absl::ascii_islower(text[size - 1]) && absl::ascii_islower(text[size]);
    const float credit =
        std::min(kNatsPerLetterOfFunction * static_cast<float>(size - std::min(size, kShortWord)),
                 kMostNatsOfFunction) /
        (goes_on ? 2.0F : 1.0F);
    const auto propose = [&](uint32_t replaced, float extra) {
      const Edit edit = workspace.MakeEdit(rule, {start + size, start + size + replaced},
                                           language.terminals[language.syntax.call].name);
      proposals.push_back({{edit}, language.rules[rule].cost + extra});
      // To part an unknown function into a known and another unknown one explains nothing.
      if (!token.called || workspace.names().IsFunction(text.substr(size + replaced)))
        proposals.back().credit = credit;
    };
    propose(0, 0);
    // The bracket's key, without Shift.
    if (text[size] == '9') propose(1, kUnshiftedOpenerCost);
  }
  return proposals;
}

std::vector<Proposal> NarrowWords::Propose(Workspace& workspace, RuleId rule,
                                           const Analysis& analysis) const {
  const Language& language = workspace.language();
  Edits edits;
  for (const Token& token : analysis.tokens) {
    const absl::string_view text = token.span.In(analysis.source.text);
    if (IsAscii(text) || QuotedPart(language, analysis.source, token) ||
        (token.terminal != language.syntax.name && token.terminal != kStray) ||
        workspace.names().context().Find(ContextIndex::kValues, text))
      continue;
    if (std::string narrow = Narrowed(text); IsAscii(narrow))
      edits.push_back(workspace.MakeEdit(rule, token.span, std::move(narrow)));
  }
  if (edits.empty()) return {};
  return {{std::move(edits), language.rules[rule].cost, true, true}};
}

std::vector<Proposal> FixLetterCase::Propose(Workspace& workspace, RuleId rule,
                                             const Analysis& analysis) const {
  const Language& language = workspace.language();
  Edits edits;
  for (const Token& token : analysis.tokens) {
    if (token.doubt != Doubt::kLetterCase) continue;
    const std::string typed = NameOf(language, analysis.source, token).name;
    const std::string folded = FoldCase(typed);
    const auto keyword = language.keywords.find(folded);
    const auto enumeration = language.enumeration_by_name.find(folded);
    std::string meant = workspace.names().FunctionName(token.function);
    if (keyword != language.keywords.end()) {
      meant = keyword->second;
    } else if (!token.called && enumeration != language.enumeration_by_name.end()) {
      meant = language.enumerations[enumeration->second].name;
    }
    edits.push_back(workspace.MakeEdit(rule, NameOf(language, analysis.source, token).span, meant,
                                       absl::StrCat("Write ", Excerpt(typed), " as ", meant)));
  }
  if (edits.empty()) return {};
  return {{std::move(edits), language.rules[rule].cost, true, true}};
}

}  // namespace lastmile
