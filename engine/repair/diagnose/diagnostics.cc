#include "engine/repair/diagnose/diagnostics.h"

#include "absl/algorithm/container.h"
#include "engine/pack/check.h"
#include "engine/repair/diagnose/advice.h"
#include "engine/repair/diagnose/explanation.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostDiagnostics = 10;

Wording ArityOf(const Function& function) {
  const uint32_t least = function.min_arguments;
  const uint32_t most = function.max_arguments;
  if (function.step > 1) {
    return Say("arity.steps", "{least}, {second}, {third} or more arguments, in steps of {step}",
               {{"least", least},
                {"second", least + function.step},
                {"third", least + 2 * function.step},
                {"step", function.step}});
  }
  if (most >= Function::kUnbounded) return SayArgumentsAtLeast(least);
  if (least == most) return SayArguments(least);
  return SayCount("arity.range", "{least} to {count} argument", "{least} to {count} arguments",
                  most, {{"least", least}});
}

// A parser blames the outermost bracket, though it is often an inner one that lost its closer.
uint32_t UnclosedOpener(const Formula& formula, const Edits& repair) {
  const Language& language = formula.language();
  const std::vector<Token>& tokens = formula.tokens;
  const BracketIndex& brackets = formula.brackets();
  if (brackets.unclosed() == kNoToken || repair.empty() || repair[0].span.size() > 0)
    return brackets.unclosed();
  const auto next = absl::c_find_if(
      tokens, [&](const Token& token) { return token.span.start >= repair[0].span.start; });
  const uint32_t opener = brackets[next - tokens.begin()].opener;
  const bool closes = absl::c_any_of(language.terminals, [&](const TerminalInfo& terminal) {
    return terminal.nesting < 0 && repair[0].replacement.starts_with(terminal.name);
  });
  return closes && opener != kNoToken ? opener : brackets.unclosed();
}

Diagnostic OfToken(const Formula& formula, const Token& token, const Phrase& phrase) {
  return FaultAt(token.span, Say(phrase, {{"token", ExcerptOf(formula, token)}}));
}

Diagnostic OfEarlyEnd(const Formula& formula, const Parse& parse, const Edits& repair) {
  const Language& language = formula.language();
  const std::vector<Token>& tokens = formula.tokens;
  if (tokens.size() == 1)
    return FaultAt(tokens[0].span, Say("empty-formula", "The formula is empty"));
  if (const uint32_t i = UnclosedOpener(formula, repair); i != kNoToken) {
    if (i > 0 && language.automaton.rules[parse.frames[i + 1].scope].scope == Scope::kCall) {
      return FaultAt({tokens[i - 1].span.start, tokens[i].span.end},
                     Say("unclosed-call", "The call to {function} is not closed",
                         {{"function", ExcerptOf(formula, tokens[i - 1])}}));
    }
    return OfToken(formula, tokens[i], Phrase("unclosed-bracket", "'{token}' is not closed"));
  }
  return OfToken(formula, tokens[tokens.size() - 2],
                 Phrase("unexpected-end", "Something must follow '{token}'"));
}

Diagnostic OfFirstFault(const Formula& formula, const Parse& parse, const Edits& repair) {
  const Language& language = formula.language();
  const size_t index = parse.fault_token;
  const Token& token = formula.tokens[index];
  const Frame& frame = parse.frames[index];
  const Function& function = formula.names().function(frame.function);
  const std::string& callee = formula.names().FunctionName(frame.function);
  const uint32_t calls = language.limits.call_nesting;
  // A type is found wrong at the token after its operand.
  const Token& before = formula.tokens[index > 0 ? index - 1 : 0];

  switch (parse.fault) {
    case Fault::kTooManyArguments:
    case Fault::kTooFewArguments:
      return OfArity(token.span, parse.fault == Fault::kTooFewArguments, callee, ArityOf(function));
    case Fault::kArgumentType:
      return FaultAt(before.span, ArgumentMustBe(formula, frame.function, frame.argument));
    case Fault::kOperandType:
      if (const FaultText& fault = parse.failed_operator->fault; !fault.code.empty()) {
        return WordedFault(before.span, fault.code, fault.message);
      }
      return FaultAt(before.span, SayOperandType());
    case Fault::kComparison:
      return FaultAt(before.span, SayComparisonType());
    case Fault::kTooDeep:
      if (calls != 0) {
        return FaultAt(token.span,
                       Say("nested-too-deep.calls", "Calls can be nested at most {limit} deep",
                           {{"limit", calls}}));
      }
      return FaultAt(token.span,
                     Say("nested-too-deep.brackets", "Brackets can be nested at most {limit} deep",
                         {{"limit", language.limits.bracket_nesting}}));
    case Fault::kRaggedRows:
      return FaultAt(token.span,
                     Say("ragged-array", "Every row of an array must have as many values"));
    case Fault::kRepeatedLabel:
      return OfToken(formula, token, Phrase("duplicate-field", "'{token}' is given twice"));
    case Fault::kName:
      if (auto alone = OfTokenAlone(formula, before)) return *alone;
      break;
    default:
      break;
  }
  if (auto alone = OfTokenAlone(formula, token)) return *alone;
  if (token.terminal == kEnd) return OfEarlyEnd(formula, parse, repair);
  const TerminalInfo& info = language.terminals[token.terminal];
  if (info.nesting < 0 && frame.open[info.bracket] == 0) {
    return OfToken(formula, token,
                   Phrase("unopened-bracket", "'{token}' has no opening bracket to match it"));
  }
  if (index == 0) {
    return OfToken(formula, token,
                   Phrase("unexpected-token.start", "A formula cannot start with '{token}'"));
  }
  return FaultAt(
      token.span,
      Say("unexpected-token", "'{token}' cannot come straight after '{before}'",
          {{"token", ExcerptOf(formula, token)}, {"before", ExcerptOf(formula, before)}}));
}

}  // namespace

std::vector<Diagnostic> Diagnose(const Formula& formula, const Edits& repair) {
  if (formula.has_meaning_fault()) {
    std::vector<Diagnostic> diagnostics;
    for (const MeaningFault& fault : formula.binding().faults) {
      if (diagnostics.size() < kMostDiagnostics) diagnostics.push_back(Explain(formula, fault));
    }
    MergeFaults(formula, repair, &diagnostics);
    return diagnostics;
  }
  // A binder that knows more than the frames might excuse an earlier fault of meaning.
  const Parse& parse =
      formula.lenient && !formula.language().plain_signatures ? *formula.lenient : formula;
  std::vector<Diagnostic> diagnostics = {OfFirstFault(formula, parse, repair)};
  for (size_t i = parse.fault_token + 1; i < formula.tokens.size(); ++i) {
    if (diagnostics.size() == kMostDiagnostics) break;
    if (auto alone = OfTokenAlone(formula, formula.tokens[i])) {
      diagnostics.push_back(*std::move(alone));
    }
  }
  MergeFaults(formula, repair, &diagnostics);
  Advise(formula, repair, diagnostics.data());
  return diagnostics;
}

std::vector<std::string> CodesOf(const Language& language) {
  std::vector<std::string> codes = {
      "argument-type",    "comparison-type",   "duplicate-column",      "duplicate-field",
      "empty-formula",    "field-type",        "foreign-name",          "foreign-separator",
      "letter-case",      "misplaced-alias",   "missing-call",          "nested-too-deep",
      "no-members",       "not-callable",      "operand-type",          "quoted-column",
      "ragged-array",     "result-type",       "side-effect",           "stray-character",
      "text-too-long",    "too-few-arguments", "too-many-arguments",    "unclosed-bracket",
      "unclosed-call",    "unexpected-end",    "unexpected-token",      "unknown-column",
      "unknown-function", "unknown-member",    "unknown-name",          "unknown-sheet",
      "unknown-term",     "unopened-bracket",  std::string(kScreenForm)};
  for (const TerminalInfo& terminal : language.terminals) codes.push_back(terminal.fault.code);
  for (const Operator& op : language.operators) codes.push_back(op.fault.code);
  for (const Check& check : language.checks->all) codes.push_back(check.code);
  std::erase(codes, "");
  return codes;
}

}  // namespace lastmile
