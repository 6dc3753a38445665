#include "engine/repair/diagnose/explanation.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "engine/fixers/fixers.h"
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

class Explainer {
 public:
  explicit Explainer(const Formula& formula) : formula_(formula) {}

  Diagnostic Run(const MeaningFault& fault) const {
    const NodeIndex node = fault.node;
    const Span whole = formula_.SpanOf(node);
    const Span token = formula_.TokenOf(node).span;
    const std::string name = absl::StrCat("'", Excerpt(fault.name), "'");
    switch (fault.kind) {
      case MeaningFault::kMisnamed:
        return OfTokenAlone(formula_, formula_.TokenOf(node), formula_.TokenOf(node).OwnFault())
            .value_or(Diagnostic());
      case MeaningFault::kOutOfScope:
        return Say(token, "unknown-name", name,
                   " is used outside the part of the formula in which it holds");
      case MeaningFault::kBareColumn:
        return Say(token, "unknown-name", name, " is a table's column, and needs square brackets");
      case MeaningFault::kOtherSheets:
        return Say(token, "unknown-name", name, " is a name of another sheet's own");
      case MeaningFault::kUnknownName:
        return Say(token, "unknown-name", name, " is not a known name here");
      case MeaningFault::kUnknownMember:
        return Say(token, "unknown-member", Typed(node - 1), " has no member ", name);
      case MeaningFault::kSpoiled:
        return Say(token, "unknown-member", name, " is not known, as ", Owner(fault),
                   " has an error");
      case MeaningFault::kNoMembers:
        return Say(token, "no-members", Is(node - 1), ", and so has no member ", name);
      case MeaningFault::kUnknownColumn:
        return Say(token, "unknown-column", Owner(fault), " has no column ", name);
      case MeaningFault::kRepeatedColumn:
        return Say(token, "duplicate-column", Owner(fault), " already has a column ", name);
      case MeaningFault::kQuotedColumn:
        return Say(token, "quoted-column", "The column ", name,
                   " is named without double quotes here");
      case MeaningFault::kNoName:
        return Say(whole, "argument-type", Typed(node), " stands where a name is wanted");
      case MeaningFault::kWrongType:
        return OfWrongType(node);
      case MeaningFault::kComparison:
        return OfComparison(node);
      case MeaningFault::kWrongField:
        return OfWrongField(fault);
      case MeaningFault::kUncalled:
        return Say(whole, "missing-call", Typed(node), " is a function, and needs () after it");
      case MeaningFault::kNotCallable:
        return Say(whole, "not-callable", Is(Callee(node)), ", and cannot be called");
      case MeaningFault::kArgumentCount:
        return OfArgumentCount(node);
      case MeaningFault::kMisplacedAlias:
        return {whole, "misplaced-alias",
                "Only a table whose rows the function goes through can be given a name"};
      case MeaningFault::kSideEffect:
        break;
    }
    return Say(formula_.SpanOf(Callee(node)), "side-effect", Typed(Callee(node)),
               " changes something, which this property may not do");
  }

 private:
  const ValueType& TypeAt(NodeIndex node) const { return formula_.FactsOf(node).type; }
  NodeIndex Callee(NodeIndex call) const { return tree_[call].first_child; }
  std::string Typed(NodeIndex node) const {
    constexpr size_t kMostRead = 400;
    std::string text(formula_.TextOf(node).substr(0, kMostRead));
    absl::c_replace_if(text, absl::ascii_isspace, ' ');
    absl::RemoveExtraAsciiWhitespace(&text);
    return Excerpt(text);
  }
  std::string Found(NodeIndex node) const { return Describe(language_, TypeAt(node)); }
  std::string Is(NodeIndex node) const { return absl::StrCat(Typed(node), " is ", Found(node)); }

  static std::string Owner(const MeaningFault& fault) {
    return fault.among == nullptr || fault.among->name.empty() ? "The table"
                                                               : Excerpt(fault.among->name);
  }

  // Plain types have no nouns.
  Diagnostic OfPlainType(NodeIndex node) const {
    const uint32_t argument = formula_.FactsOf(node).argument;
    // An argument that is left out has no text to mark.
    const Span span =
        tree_[node].kind == Node::kOmitted ? formula_.TokenOf(node).span : formula_.SpanOf(node);
    if (argument == 0)
      return {span, "operand-type", "The operator cannot take a value of this type"};
    return {span, "argument-type",
            ArgumentMustBe(formula_, formula_.CalleeOf(tree_[node].parent), argument - 1)};
  }

  Diagnostic OfWrongType(NodeIndex node) const {
    if (language_.plain_signatures) return OfPlainType(node);
    const NodeIndex parent = tree_[node].parent;
    const char* code = "operand-type";
    std::string place =
        absl::StrCat("'", formula_.TokenOf(parent).span.In(formula_.source.text), "'");
    if (tree_[parent].kind == Node::kCall) {
      code = "argument-type";
      place = Typed(Callee(parent));
    } else if (tree_[parent].kind == Node::kLabelled) {
      code = "field-type";
      place = Excerpt(formula_.NameAt(parent));
    } else if (tree_[parent].kind == Node::kRoot) {
      code = "result-type";
      place = "the property";
    } else if (tree_[parent].kind == Node::kValue) {
      place = "this place";
    }
    return {formula_.SpanOf(node), code,
            absl::StrCat(Is(node), ", but ", place, " wants ",
                         Describe(language_, formula_.FactsOf(node).want))};
  }

  Diagnostic OfComparison(NodeIndex node) const {
    if (language_.plain_signatures)
      return {formula_.SpanOf(node), "comparison-type",
              "The two sides of the comparison differ in type"};
    NodeIndex odd = tree_[node].first_child;
    NodeIndex other = node - 1;
    if (TypeAt(odd).sort < TypeAt(other).sort) std::swap(odd, other);
    return Say(formula_.SpanOf(odd), "comparison-type", Is(odd), ", and cannot be compared with ",
               Found(other));
  }

  Diagnostic OfWrongField(const MeaningFault& fault) const {
    const Field* column = fault.among->Find(fault.name);
    const std::string field =
        absl::StrCat(Typed(fault.node), " has a field '", Excerpt(fault.name), "'");
    if (column == nullptr) {
      return Say(formula_.SpanOf(fault.node), "unknown-column", field, ", but ", Owner(fault),
                 " has no such column");
    }
    return Say(formula_.SpanOf(fault.node), "field-type", field, " that is not ",
               Describe(language_, column->type));
  }

  Diagnostic OfArgumentCount(NodeIndex node) const {
    const Callable* callable = TypeAt(Callee(node)).callable;
    const size_t given = tree_.ArgumentsOf(node).size();
    const bool too_few = given < (callable == nullptr ? 2 : callable->min_arguments);
    std::string takes = "a table and one formula for its rows";
    if (callable != nullptr) {
      const uint32_t bound = too_few ? callable->min_arguments : callable->max_arguments;
      takes = absl::StrCat(callable->min_arguments == callable->max_arguments ? ""
                           : too_few                                          ? "at least "
                                                                              : "at most ",
                           bound, bound == 1 ? " argument" : " arguments");
    }
    return Say(formula_.SpanOf(node), too_few ? "too-few-arguments" : "too-many-arguments",
               Typed(Callee(node)), " takes ", takes);
  }

  const Formula& formula_;
  const Language& language_ = formula_.language();
  const Tree& tree_ = formula_.tree();
};

}  // namespace

std::string Quoted(const Formula& formula, const Token& token) {
  return absl::StrCat("'", Excerpt(token.span.In(formula.source.text)), "'");
}

std::string ArgumentMustBe(const Formula& formula, FunctionId callee, uint32_t argument) {
  const Parameter& parameter =
      formula.language().parameters[formula.names().function(callee).ParameterAt(argument)];
  return absl::StrCat(
      "Argument ", argument + 1, " of ", formula.names().FunctionName(callee), " must be a ",
      absl::StrReplaceAll(parameter.noun.empty() ? parameter.name : parameter.noun, {{"_", " "}}));
}

std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token,
                                       NameFault name_fault) {
  const Language& language = formula.language();
  const auto says = [&](const char* code, absl::string_view cause) {
    return Say(token.span, code, Quoted(formula, token), " ", cause);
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
      return Say(token.span, "text-too-long", "Text in a formula can have at most ",
                 language.terminals[token.terminal].max_length, " characters");
    case NameFault::kNone:
      break;
  }
  if (token.terminal == kForeign)
    return says("foreign-separator", "is the separator of another locale");
  if (token.terminal == kStray) return Say(token.span, "stray-character", WhyStray(formula, token));
  const FaultText& fault = language.terminals[token.terminal].fault;
  if (fault.code.empty()) return std::nullopt;
  return Diagnostic{token.span, fault.code, fault.message};
}

Diagnostic Explain(const Formula& formula, const MeaningFault& fault) {
  Diagnostic diagnostic = Explainer(formula).Run(fault);
  const Proposals proposals = ProposeFor(formula, fault);
  if (proposals.empty() || proposals[0].guess || proposals[0].edits.empty()) return diagnostic;
  Edits edits = proposals[0].edits;
  Span span = {std::min(diagnostic.span.start, edits.front().span.start),
               std::max(diagnostic.span.end, edits.back().span.end)};
  // What shows a call's start must show its end.
  const NodeIndex call = formula.tree()[fault.node].parent;
  if (call != kNoNode && formula.tree()[call].kind == Node::kCall &&
      formula.tree()[call].first_child != fault.node && span.start == formula.SpanOf(call).start)
    span.end = std::max(span.end, formula.SpanOf(call).end);
  for (Edit& edit : edits) edit.span = {edit.span.start - span.start, edit.span.end - span.start};
  const std::string mended = ApplyEdits(span.In(formula.source.text), edits);
  if (!mended.empty() && Excerpt(mended) == mended)
    absl::StrAppend(&diagnostic.message, ". Use ", mended);
  return diagnostic;
}

}  // namespace lastmile
