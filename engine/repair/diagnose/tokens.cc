#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/repair/diagnose/explanation.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

std::string OwnerOf(const Language& language, const Formula& formula, const Token& member) {
  const Token* owner = &member;
  while (owner != formula.tokens.data() &&
         (owner == &member || owner->terminal == language.syntax.member))
    --owner;
  const bool is_named =
      owner != &member && language.terminals[owner->terminal].names != NameKind::kNone;
  return is_named ? Excerpt(owner->span.In(formula.source.text)) : "this table";
}

// What an opening mark that starts no token most likely means.
std::string WhyStray(const Formula& formula, const Token& token) {
  const absl::string_view text = token.span.In(formula.source.text);
  if (text == "\"") return "This text has no closing quote";
  if (text == "'") return "This single quote has no partner";
  if (absl::StrContains("“”„‘’", text) && text.size() > 1)
    return absl::StrCat(text, " is a curly quote, and formulas need straight ones");
  return absl::StrCat("The character ", Quoted(formula, token),
                      " has no meaning in a formula here");
}

}  // namespace

std::string Quoted(const Formula& formula, const Token& token) {
  return absl::StrCat("'", Excerpt(token.span.In(formula.source.text)), "'");
}

std::string ArgumentMustBe(const Formula& formula, FunctionId callee, uint32_t argument) {
  const Parameter& parameter =
      formula.language().parameters[formula.names().function(callee).ParameterAt(argument)];
  return absl::StrCat("Argument ", argument + 1, " of ", formula.names().FunctionName(callee),
                      " must be a ", absl::StrReplaceAll(parameter.name, {{"_", " "}}));
}

std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token,
                                       NameFault name_fault) {
  const Language& language = formula.language();
  const auto says = [&](const char* code, absl::string_view cause) {
    return Diagnostic{token.span, code, absl::StrCat(Quoted(formula, token), " ", cause)};
  };
  switch (name_fault) {
    case NameFault::kUnknownFunction:
      return says("unknown-function", "is not a known function");
    case NameFault::kUnknownName:
      return says("unknown-name", "is not a known name");
    case NameFault::kUnknownMember:
    case NameFault::kMisspeltMember:
      return says("unknown-member", absl::StrCat("is not in ", OwnerOf(language, formula, token)));
    case NameFault::kUnknownSheet:
      return says("unknown-sheet", "is not a known sheet");
    case NameFault::kForeignName:
      return says("foreign-name", "is a name from another locale");
    case NameFault::kLetterCase:
      return says("letter-case", "is in the wrong letter case");
    case NameFault::kBareFunction:
      return says("missing-call", "is a function and needs ()");
    case NameFault::kForeignTerm:
      return says("foreign-name", "is written for another locale");
    case NameFault::kUnknownTerm:
      return says("unknown-term", "is not an error value or a part of a table");
    case NameFault::kTooLong:
      return Diagnostic{token.span, "text-too-long",
                        absl::StrCat("Text in a formula can have at most ",
                                     language.terminals[token.terminal].max_length, " characters")};
    case NameFault::kNone:
      break;
  }
  if (token.terminal == kForeign)
    return says("foreign-separator", "is the separator of another locale");
  if (token.terminal == kStray)
    return Diagnostic{token.span, "stray-character", WhyStray(formula, token)};
  const FaultText& fault = language.terminals[token.terminal].fault;
  if (fault.code.empty()) return std::nullopt;
  return Diagnostic{token.span, fault.code, fault.message};
}

}  // namespace lastmile
