#include "engine/repair/safety/risks.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/checks/findings.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

size_t CountQuotes(absl::string_view text) {
  return absl::c_count_if(ToCharacters(text), [](char32_t c) {
    return c == '"' || c == '\'' || c == '`' || (c > 0x7F && !IsWordCharacter(c));
  });
}

// Whether a pair of quotes comes or goes, which makes text of a name or a name of text. A name that
// exists may get the quotes that it needs.
bool Requotes(const Formula& typed, const Found& repair) {
  const Language& language = typed.language();
  const Edits& edits = repair.candidate.edits;
  const std::vector<Span> spans = SpansAfter(edits);
  size_t added = 0;
  size_t removed = 0;
  for (size_t i = 0; i < edits.size(); ++i) {
    if (language.IsOfReading(edits[i])) continue;
    const Token& token = repair.formula.tokens[repair.formula.TokenAt(spans[i].start)];
    const std::string name = NameOf(language, repair.formula.source, token).name;
    const bool exists = absl::StartsWith(token.span.In(repair.formula.source.text), "'") &&
                        typed.names().symbols().HasValueOrSheet(name);
    added += exists ? 0 : CountQuotes(edits[i].replacement);
    removed += exists ? 0 : CountQuotes(edits[i].span.In(typed.source.text));
  }
  return std::max(added, removed) - std::min(added, removed) > 1;
}

// Text and numbers that are right in one locale may be read otherwise in the next: "0,5" as a test,
// "TT.MM" as a format, and 1.000 as a thousand or as one.
bool LeavesLocalValues(const Found& repair) {
  static const RE2 kGrouped(R"([1-9]\d{0,2}\.\d{3})");
  static const RE2 kDecimalComma(R"([\d#],[\d#])");
  const auto translates = [](const Edit& edit) { return edit.rule == kTranslate; };
  if (absl::c_none_of(repair.candidate.edits, translates)) return false;
  const Language& language = repair.formula.language();
  const Source& source = repair.formula.source;
  return absl::c_any_of(repair.formula.tokens, [&](const Token& token) {
    if (token.called)
      return (repair.formula.names().function(token.function).tags & language.local_tag) != 0;
    if (token.terminal == language.syntax.number)
      return RE2::FullMatch(std::string(token.span.In(source.shadow)), kGrouped);
    return QuotedPart(language, source, token) &&
           RE2::PartialMatch(std::string(token.span.In(source.text)), kDecimalComma);
  });
}

// It is likelier a list or a remark than a formula.
bool IsLoneOperand(const Language& language, const Formula& mended, const Tree& tree) {
  const Node& only = tree[0];
  const Terminal terminal = mended.tokens[only.token].terminal;
  return tree.root() == 1 && only.kind == Node::kLeaf &&
         (terminal == language.syntax.number || terminal == language.syntax.name);
}

// A doubled slash may have made a comment of the bracket that seems to be lost.
bool HasBracketInComment(const Formula& typed) {
  uint32_t end = 0;
  return absl::c_any_of(typed.tokens, [&](const Token& token) {
    const Span gap = {std::exchange(end, token.span.end), token.span.start};
    return HasLoneBracket(gap.In(typed.source.text));
  });
}

// Those that are in no brackets within it.
int CountOuterOperators(const Tree& tree, NodeIndex expression) {
  int count = 0;
  for (uint32_t passed = 0; passed < tree[expression].size;) {
    const Node& part = tree[expression - passed];
    count += part.kind == Node::kInfix ? 1 : 0;
    passed += part.kind == Node::kInfix ? 1 : part.size;
  }
  return count;
}

// A call's new closer may as well stand before any operator of its last argument. The prior cannot
// judge that over several, since its slight liking for one scope adds up with each.
bool ClosesAfterOperators(const Formula& mended, const Tree& tree, Span added) {
  for (NodeIndex node = 1; node < tree.root(); ++node) {
    if (tree[node].kind == Node::kCall && tree[node].tokens.In(mended.tokens).end == added.end)
      return CountOuterOperators(tree, node - 1) > 1;
  }
  return false;
}

}  // namespace

const char* RiskOf(const Budget& budget, const Formula& typed, const Found& repair) {
  const Tree& tree = repair.formula.tree();
  const Edits& edits = repair.candidate.edits;
  const std::vector<Span> spans = SpansAfter(edits);
  for (size_t i = 0; i < edits.size(); ++i) {
    const char* risk = RiskOfEdit(typed, repair.formula, edits[i], spans[i]);
    if (*risk != '\0') return risk;
    if (edits[i].span.size() == 0 && ClosesAfterOperators(repair.formula, tree, spans[i]))
      return "bracket";
  }
  if (Requotes(typed, repair) || HasBracketInComment(typed)) return "text";
  if (LeavesLocalValues(repair)) return "locale";
  if (IsLoneOperand(typed.language(), repair.formula, tree)) return "strange";
  return !repair.is_free_of_findings && HasFindingAt(budget, repair.formula, spans) ? "finding"
                                                                                    : "";
}

}  // namespace lastmile
