#include "engine/repair/diagnose/explanation.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/fixers/fixers.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

Wording SayNotInOwner(const Formula& formula, const Token& member) {
  const Language& language = formula.language();
  const Token* owner = &member;
  while (owner != formula.tokens.data() &&
         (owner == &member || owner->terminal == language.syntax.member))
    --owner;
  const std::string name = ExcerptOf(formula, member);
  if (owner == &member || language.terminals[owner->terminal].names == NameKind::kNone)
    return Say("unknown-member.not-in-table", "'{name}' is not in this table", {{"name", name}});
  return Say("unknown-member.not-in", "'{name}' is not in {owner}",
             {{"name", name}, {"owner", ExcerptOf(formula, *owner)}});
}

// What an opening mark that starts no token most likely means.
Wording WhyStray(const Formula& formula, const Token& token) {
  const std::string text = ExcerptOf(formula, token);
  if (text == "\"") return Say("stray-character.open-text", "This text has no closing quote");
  if (text == "'") return Say("stray-character.single-quote", "This single quote has no partner");
  if (absl::StrContains("“”„‘’", text) && text.size() > 1) {
    return Say("stray-character.curly-quote",
               "{mark} is a curly quote, and formulas need straight ones", {{"mark", text}});
  }
  return Say("stray-character", "The character '{mark}' has no meaning in a formula here",
             {{"mark", text}});
}

class Explainer {
 public:
  explicit Explainer(const Formula& formula) : formula_(formula) {}

  Diagnostic Run(const MeaningFault& fault) const {
    const NodeIndex node = fault.node;
    const auto of_name = [&](const Phrase& phrase, Fillings more = {}) {
      return FaultAt(formula_.TokenOf(node).span,
                     Say(phrase, more).With({{"name", Excerpt(fault.name)}}));
    };
    const auto of_whole = [&](const Phrase& phrase, Fillings fillings) {
      return FaultAt(formula_.SpanOf(node), Say(phrase, fillings));
    };
    switch (fault.kind) {
      case MeaningFault::kMisnamed:
        return OfTokenAlone(formula_, formula_.TokenOf(node), formula_.TokenOf(node).OwnFault())
            .value_or(Diagnostic());
      case MeaningFault::kOutOfScope:
        return of_name(
            Phrase("unknown-name.out-of-scope",
                   "'{name}' is used outside the part of the formula in which it holds"));
      case MeaningFault::kBareColumn:
        return of_name(Phrase("unknown-name.bare-column",
                              "'{name}' is a table's column, and needs square brackets"));
      case MeaningFault::kOtherSheets:
        return of_name(
            Phrase("unknown-name.other-sheet", "'{name}' is a name of another sheet's own"));
      case MeaningFault::kUnknownName:
        return of_name(Phrase("unknown-name.here", "'{name}' is not a known name here"));
      case MeaningFault::kUnknownMember:
        return of_name(Phrase("unknown-member", "{owner} has no member '{name}'"),
                       {{"owner", Typed(node - 1)}});
      case MeaningFault::kSpoiled:
        return of_name(
            Phrase("unknown-member.spoiled", "'{name}' is not known, as {table} has an error"),
            {{"table", Owner(fault)}});
      case MeaningFault::kNoMembers:
        return of_name(Phrase("no-members", "{value} is {type}, and so has no member '{name}'"),
                       {{"value", Typed(node - 1)}, {"type", Found(node - 1)}});
      case MeaningFault::kUnknownColumn:
        return of_name(Phrase("unknown-column", "{table} has no column '{name}'"),
                       {{"table", Owner(fault)}});
      case MeaningFault::kRepeatedColumn:
        return of_name(Phrase("duplicate-column", "{table} already has a column '{name}'"),
                       {{"table", Owner(fault)}});
      case MeaningFault::kQuotedColumn:
        return of_name(
            Phrase("quoted-column", "The column '{name}' is named without double quotes here"));
      case MeaningFault::kNoName:
        return of_whole(Phrase("argument-type.name", "{value} stands where a name is wanted"),
                        {{"value", Typed(node)}});
      case MeaningFault::kWrongType:
        return OfWrongType(node);
      case MeaningFault::kComparison:
        return OfComparison(node);
      case MeaningFault::kWrongField:
        return OfWrongField(fault);
      case MeaningFault::kUncalled:
        return of_whole(
            Phrase("missing-call.value", "{function} is a function, and needs () after it"),
            {{"function", Typed(node)}});
      case MeaningFault::kNotCallable:
        return of_whole(Phrase("not-callable", "{value} is {type}, and cannot be called"),
                        {{"value", Typed(Callee(node))}, {"type", Found(Callee(node))}});
      case MeaningFault::kArgumentCount:
        return OfArgumentCount(node);
      case MeaningFault::kMisplacedAlias:
        return of_whole(
            Phrase("misplaced-alias",
                   "Only a table whose rows the function goes through can be given a name"),
            {});
      case MeaningFault::kSideEffect:
        break;
    }
    return FaultAt(
        formula_.SpanOf(Callee(node)),
        Say("side-effect", "{function} changes something, which this property may not do",
            {{"function", Typed(Callee(node))}}));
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
  Wording Found(NodeIndex node) const { return Describe(language_, TypeAt(node)); }

  static Wording Owner(const MeaningFault& fault) {
    if (fault.among != nullptr && !fault.among->name.empty())
      return Wording::Verbatim(Excerpt(fault.among->name));
    // TRANSLATORS: It fills {table}, the subject of a sentence, where the table has no name.
    return Say("type.the-table", "The table");
  }

  // Plain types have no nouns.
  Diagnostic OfPlainType(NodeIndex node) const {
    const uint32_t argument = formula_.FactsOf(node).argument;
    // An argument that is left out has no text to mark.
    const Span span =
        tree_[node].kind == Node::kOmitted ? formula_.TokenOf(node).span : formula_.SpanOf(node);
    if (argument == 0) return FaultAt(span, SayOperandType());
    return FaultAt(span,
                   ArgumentMustBe(formula_, formula_.CalleeOf(tree_[node].parent), argument - 1));
  }

  // It lacks the value and the two types.
  Wording SayWantedBy(NodeIndex parent) const {
    switch (tree_[parent].kind) {
      case Node::kCall:
        return Say("argument-type.wanted", "{value} is {type}, but {function} wants {wanted}",
                   {{"function", Typed(Callee(parent))}});
      case Node::kLabelled:
        return Say("field-type.wanted", "{value} is {type}, but {field} wants {wanted}",
                   {{"field", Excerpt(formula_.NameAt(parent))}});
      case Node::kRoot:
        return Say("result-type", "{value} is {type}, but the property wants {wanted}");
      case Node::kValue:
        return Say("operand-type.place", "{value} is {type}, but this place wants {wanted}");
      default:
        return Say("operand-type.wanted", "{value} is {type}, but '{operator}' wants {wanted}",
                   {{"operator", formula_.TokenOf(parent).span.In(formula_.source.text)}});
    }
  }

  Diagnostic OfWrongType(NodeIndex node) const {
    if (language_.plain_signatures) return OfPlainType(node);
    return FaultAt(formula_.SpanOf(node),
                   SayWantedBy(tree_[node].parent)
                       .With({{"value", Typed(node)},
                              {"type", Found(node)},
                              {"wanted", Describe(language_, formula_.FactsOf(node).want)}}));
  }

  Diagnostic OfComparison(NodeIndex node) const {
    if (language_.plain_signatures) return FaultAt(formula_.SpanOf(node), SayComparisonType());
    NodeIndex odd = tree_[node].first_child;
    NodeIndex other = node - 1;
    if (TypeAt(odd).sort < TypeAt(other).sort) std::swap(odd, other);
    return FaultAt(
        formula_.SpanOf(odd),
        Say("comparison-type.sides", "{value} is {type}, and cannot be compared with {other}",
            {{"value", Typed(odd)}, {"type", Found(odd)}, {"other", Found(other)}}));
  }

  Diagnostic OfWrongField(const MeaningFault& fault) const {
    const Field* column = fault.among->Find(fault.name);
    const Wording message =
        column == nullptr ? Say("unknown-column.field",
                                "{record} has a field '{name}', but {table} has no such column",
                                {{"table", Owner(fault)}})
                          : Say("field-type", "{record} has a field '{name}' that is not {wanted}",
                                {{"wanted", Describe(language_, column->type)}});
    return FaultAt(formula_.SpanOf(fault.node),
                   message.With({{"record", Typed(fault.node)}, {"name", Excerpt(fault.name)}}));
  }

  static Wording SayBound(const Callable* callable, bool too_few) {
    if (callable == nullptr) return Say("arity.rows", "a table and one formula for its rows");
    if (callable->min_arguments == callable->max_arguments)
      return SayArguments(callable->min_arguments);
    if (too_few) return SayArgumentsAtLeast(callable->min_arguments);
    return SayCount("arity.at-most", "at most {count} argument", "at most {count} arguments",
                    callable->max_arguments);
  }

  Diagnostic OfArgumentCount(NodeIndex node) const {
    const Callable* callable = TypeAt(Callee(node)).callable;
    const size_t given = tree_.ArgumentsOf(node).size();
    const bool too_few = given < (callable == nullptr ? 2 : callable->min_arguments);
    return OfArity(formula_.SpanOf(node), too_few, Typed(Callee(node)),
                   SayBound(callable, too_few));
  }

  const Formula& formula_;
  const Language& language_ = formula_.language();
  const Tree& tree_ = formula_.tree();
};

}  // namespace

Diagnostic FaultAt(Span span, Wording message) {
  const absl::string_view code = message.id().substr(0, message.id().find('.'));
  return WordedFault(span, code, std::move(message));
}

std::string ExcerptOf(const Formula& formula, const Token& token) {
  return Excerpt(token.span.In(formula.source.text));
}

Wording SayOperandType() {
  return Say("operand-type", "The operator cannot take a value of this type");
}

Wording SayComparisonType() {
  return Say("comparison-type", "The two sides of the comparison differ in type");
}

Diagnostic OfArity(Span span, bool too_few, absl::string_view callee, const Wording& arity) {
  // TRANSLATORS: {arity} is one of arity.*, such as "2 arguments".
  constexpr Phrase kTooFew = Phrase("too-few-arguments", "{function} takes {arity}");
  constexpr Phrase kTooMany = Phrase("too-many-arguments", "{function} takes {arity}");
  return FaultAt(span, Say(too_few ? kTooFew : kTooMany, {{"function", callee}, {"arity", arity}}));
}

Wording SayArguments(uint32_t count) {
  // TRANSLATORS: Each arity.* ends "{function} takes {arity}".
  return SayCount("arity.exact", "{count} argument", "{count} arguments", count);
}

Wording SayArgumentsAtLeast(uint32_t count) {
  return SayCount("arity.at-least", "at least {count} argument", "at least {count} arguments",
                  count);
}

Wording ArgumentMustBe(const Formula& formula, FunctionId callee, uint32_t argument) {
  const Parameter& parameter =
      formula.language().parameters[formula.names().function(callee).ParameterAt(argument)];
  // TRANSLATORS: {kind} is a pack's *.parameter.*, such as "table". The article may go there.
  return Say("argument-type", "Argument {position} of {function} must be a {kind}",
             {{"position", argument + 1},
              {"function", formula.names().FunctionName(callee)},
              {"kind", parameter.noun}});
}

std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token,
                                       NameFault name_fault) {
  const Language& language = formula.language();
  const auto says = [&](const Phrase& phrase) {
    return FaultAt(token.span, Say(phrase, {{"name", ExcerptOf(formula, token)}}));
  };
  switch (name_fault) {
    case NameFault::kUnknownFunction:
      return says(Phrase("unknown-function", "'{name}' is not a known function"));
    case NameFault::kUnknownName:
      return says(Phrase("unknown-name", "'{name}' is not a known name"));
    case NameFault::kUnknownMember:
    case NameFault::kMisspeltMember:
      return FaultAt(token.span, SayNotInOwner(formula, token));
    case NameFault::kUnknownSheet:
      return says(Phrase("unknown-sheet", "'{name}' is not a known sheet"));
    case NameFault::kForeignName:
      return says(Phrase("foreign-name", "'{name}' is a name from another locale"));
    case NameFault::kLetterCase:
      return says(Phrase("letter-case", "'{name}' is in the wrong letter case"));
    case NameFault::kBareFunction:
      return says(Phrase("missing-call", "'{name}' is a function and needs ()"));
    case NameFault::kForeignTerm:
      return says(Phrase("foreign-name.term", "'{name}' is written for another locale"));
    case NameFault::kUnknownTerm:
      return says(Phrase("unknown-term", "'{name}' is not an error value or a part of a table"));
    case NameFault::kTooLong:
      return FaultAt(token.span,
                     Say("text-too-long", "Text in a formula can have at most {limit} characters",
                         {{"limit", language.terminals[token.terminal].max_length}}));
    case NameFault::kNone:
      break;
  }
  if (token.terminal == kForeign) {
    return FaultAt(token.span,
                   Say("foreign-separator", "'{mark}' is the separator of another locale",
                       {{"mark", ExcerptOf(formula, token)}}));
  }
  if (token.terminal == kStray) return FaultAt(token.span, WhyStray(formula, token));
  const FaultText& fault = language.terminals[token.terminal].fault;
  if (fault.code.empty()) return std::nullopt;
  return WordedFault(token.span, fault.code, fault.message);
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
    Reword(&diagnostic, diagnostic.wording.Then(Say("use", "Use {text}", {{"text", mended}})));
  return diagnostic;
}

}  // namespace lastmile
