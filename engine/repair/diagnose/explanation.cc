#include "engine/repair/diagnose/explanation.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "engine/fixers/fixer.h"
#include "engine/fixers/fixers.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

class Explainer {
 public:
  explicit Explainer(const Formula& formula) : text_(formula) {}

  Diagnostic Run(const MeaningFault& fault) const {
    const NodeIndex node = fault.node;
    const Span whole = text_.SpanOf(node);
    const Span token = text_.TokenOf(node);
    const std::string name = absl::StrCat("'", Excerpt(fault.name), "'");
    switch (fault.kind) {
      case MeaningFault::kMisnamed:
        return OfMisnamed(node);
      case MeaningFault::kOutOfScope:
        return {token, "unknown-name",
                absl::StrCat(name, " is used outside the part of the formula in which it holds")};
      case MeaningFault::kBareColumn:
        return {token, "unknown-name",
                absl::StrCat(name, " is a table's column, and needs square brackets")};
      case MeaningFault::kOtherSheets:
        return {token, "unknown-name", absl::StrCat(name, " is a name of another sheet's own")};
      case MeaningFault::kUnknownName:
        return {token, "unknown-name", absl::StrCat(name, " is not a known name here")};
      case MeaningFault::kUnknownMember:
        return {token, "unknown-member", absl::StrCat(Typed(node - 1), " has no member ", name)};
      case MeaningFault::kNoMembers:
        return {token, "no-members", absl::StrCat(Is(node - 1), ", and so has no member ", name)};
      case MeaningFault::kUnknownColumn:
        return {token, "unknown-column", absl::StrCat(Owner(fault), " has no column ", name)};
      case MeaningFault::kRepeatedColumn:
        return {token, "duplicate-column",
                absl::StrCat(Owner(fault), " already has a column ", name)};
      case MeaningFault::kQuotedColumn:
        return {token, "quoted-column",
                absl::StrCat("The column ", name, " is named without double quotes here")};
      case MeaningFault::kNoName:
        return {whole, "argument-type",
                absl::StrCat(Typed(node), " stands where a name is wanted")};
      case MeaningFault::kWrongType:
        return OfWrongType(node);
      case MeaningFault::kComparison:
        return OfComparison(node);
      case MeaningFault::kWrongField:
        return OfWrongField(fault);
      case MeaningFault::kUncalled:
        return {whole, "missing-call",
                absl::StrCat(Typed(node), " is a function, and needs () after it")};
      case MeaningFault::kNotCallable:
        return {whole, "not-callable", absl::StrCat(Is(Callee(node)), ", and cannot be called")};
      case MeaningFault::kArgumentCount:
        return OfArgumentCount(node);
      case MeaningFault::kMisplacedAlias:
        return {whole, "misplaced-alias",
                "Only a table whose rows the function goes through can be given a name"};
      case MeaningFault::kSideEffect:
        break;
    }
    return {
        text_.SpanOf(Callee(node)), "side-effect",
        absl::StrCat(Typed(Callee(node)), " changes something, which this property may not do")};
  }

 private:
  NodeIndex Callee(NodeIndex call) const { return text_.tree[call].first_child; }
  std::string Typed(NodeIndex node) const {
    constexpr size_t kMostRead = 400;
    std::string text(text_.TextOf(text_.SpanOf(node)).substr(0, kMostRead));
    absl::c_replace_if(text, absl::ascii_isspace, ' ');
    absl::RemoveExtraAsciiWhitespace(&text);
    return Excerpt(text);
  }
  std::string Found(NodeIndex node) const { return Describe(text_.language, text_.TypeAt(node)); }
  std::string Is(NodeIndex node) const { return absl::StrCat(Typed(node), " is ", Found(node)); }

  static std::string Owner(const MeaningFault& fault) {
    return fault.among == nullptr || fault.among->name.empty() ? "The table"
                                                               : Excerpt(fault.among->name);
  }

  Diagnostic OfMisnamed(NodeIndex node) const {
    const Token& token = text_.formula.TokenOf(node);
    return OfTokenAlone(text_.formula, token, token.OwnFault()).value_or(Diagnostic());
  }

  // Plain types have no nouns.
  Diagnostic OfPlainType(NodeIndex node) const {
    const Formula& formula = text_.formula;
    const uint32_t argument = formula.FactsOf(node).argument;
    // An argument that is left out has no text to mark.
    const Span span =
        text_.tree[node].kind == Node::kOmitted ? text_.TokenOf(node) : text_.SpanOf(node);
    if (argument == 0)
      return {span, "operand-type", "The operator cannot take a value of this type"};
    return {span, "argument-type",
            ArgumentMustBe(formula, formula.CalleeOf(text_.tree[node].parent), argument - 1)};
  }

  Diagnostic OfWrongType(NodeIndex node) const {
    if (text_.language.plain_signatures) return OfPlainType(node);
    const NodeIndex parent = text_.tree[node].parent;
    const char* code = "operand-type";
    std::string place = absl::StrCat("'", text_.TextOf(text_.TokenOf(parent)), "'");
    if (text_.tree[parent].kind == Node::kCall) {
      code = "argument-type";
      place = Typed(Callee(parent));
    } else if (text_.tree[parent].kind == Node::kLabelled) {
      code = "field-type";
      place = Excerpt(text_.NameAt(parent));
    } else if (text_.tree[parent].kind == Node::kRoot) {
      code = "result-type";
      place = "the property";
    } else if (text_.tree[parent].kind == Node::kValue) {
      place = "this place";
    }
    return {text_.SpanOf(node), code,
            absl::StrCat(Is(node), ", but ", place, " wants ",
                         Describe(text_.language, text_.binding.nodes[node].want))};
  }

  Diagnostic OfComparison(NodeIndex node) const {
    if (text_.language.plain_signatures)
      return {text_.SpanOf(node), "comparison-type",
              "The two sides of the comparison differ in type"};
    NodeIndex odd = text_.tree[node].first_child;
    NodeIndex other = node - 1;
    if (text_.TypeAt(odd).sort < text_.TypeAt(other).sort) std::swap(odd, other);
    return {text_.SpanOf(odd), "comparison-type",
            absl::StrCat(Is(odd), ", and cannot be compared with ", Found(other))};
  }

  Diagnostic OfWrongField(const MeaningFault& fault) const {
    const Field* column = fault.among->Find(fault.name);
    const std::string field =
        absl::StrCat(Typed(fault.node), " has a field '", Excerpt(fault.name), "'");
    if (column == nullptr) {
      return {text_.SpanOf(fault.node), "unknown-column",
              absl::StrCat(field, ", but ", Owner(fault), " has no such column")};
    }
    return {text_.SpanOf(fault.node), "field-type",
            absl::StrCat(field, " that is not ", Describe(text_.language, column->type))};
  }

  Diagnostic OfArgumentCount(NodeIndex node) const {
    const Callable* callable = text_.TypeAt(Callee(node)).callable;
    const size_t given = text_.tree.ArgumentsOf(node).size();
    const bool too_few = given < (callable == nullptr ? 2 : callable->min_arguments);
    std::string takes = "a table and one formula for its rows";
    if (callable != nullptr) {
      const uint32_t bound = too_few ? callable->min_arguments : callable->max_arguments;
      takes = absl::StrCat(callable->min_arguments == callable->max_arguments ? ""
                           : too_few                                          ? "at least "
                                                                              : "at most ",
                           bound, bound == 1 ? " argument" : " arguments");
    }
    return {text_.SpanOf(node), too_few ? "too-few-arguments" : "too-many-arguments",
            absl::StrCat(Typed(Callee(node)), " takes ", takes)};
  }

  const Fixer text_;
};

}  // namespace

Diagnostic Explain(const Formula& formula, const MeaningFault& fault) {
  Diagnostic diagnostic = Explainer(formula).Run(fault);
  const Proposals proposals = ProposeFor(formula, fault);
  if (proposals.empty() || proposals[0].guess || proposals[0].edits.empty()) return diagnostic;
  Edits edits = proposals[0].edits;
  const Span span = {std::min(diagnostic.span.start, edits.front().span.start),
                     std::max(diagnostic.span.end, edits.back().span.end)};
  for (Edit& edit : edits) edit.span = {edit.span.start - span.start, edit.span.end - span.start};
  const std::string mended = ApplyEdits(span.In(formula.source.text), edits);
  if (!mended.empty() && Excerpt(mended) == mended)
    absl::StrAppend(&diagnostic.message, ". Use ", mended);
  return diagnostic;
}

}  // namespace lastmile
