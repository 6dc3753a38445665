#include "engine/syntax/leaves.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"

namespace lastmile {

std::optional<double> NumberAt(const Parsed& formula, NodeIndex node) {
  const Tree& tree = formula.tree();
  node = tree.Ungrouped(node);
  const bool negative = tree[node].kind == Node::kPrefix && formula.TextOf(node).front() == '-';
  if (negative) --node;
  const bool percent = tree[node].kind == Node::kPostfix && formula.TextOf(node).back() == '%';
  if (percent) --node;
  double value = 0;
  if (tree[node].kind != Node::kLeaf ||
      formula.TokenOf(node).terminal != formula.language().syntax.number ||
      !absl::SimpleAtod(formula.SpanOf(node).In(formula.source.shadow), &value)) {
    return std::nullopt;
  }
  return (negative ? -value : value) / (percent ? 100 : 1);
}

bool IsText(const Parsed& formula, NodeIndex node) {
  node = formula.tree().Ungrouped(node);
  return formula.tree()[node].kind == Node::kLeaf &&
         formula.source.text[formula.TokenOf(node).span.start] == '"';
}

std::optional<std::string> TextAt(const Parsed& formula, NodeIndex node) {
  if (!IsText(formula, node)) return std::nullopt;
  const absl::string_view text =
      formula.TokenOf(formula.tree().Ungrouped(node)).span.In(formula.source.text);
  return absl::StrReplaceAll(text.substr(1, text.size() - 2), {{"\"\"", "\""}});
}

std::optional<Area> AreaAt(const Parsed& formula, NodeIndex node) {
  node = formula.tree().Ungrouped(node);
  const Language& language = formula.language();
  const Token& token = formula.TokenOf(node);
  if (formula.tree()[node].kind != Node::kLeaf || token.terminal == language.syntax.name ||
      formula.names().form().lexicon != language.forms[0].lexicon) {
    return std::nullopt;
  }
  return Area::Parse(token.span.In(formula.source.text));
}

bool JoinsReferences(const Parsed& formula, NodeIndex node) {
  const Node& at = formula.tree()[node];
  return at.kind == Node::kInfix && formula.language().operators[at.op].accepts != kEveryType;
}

bool Intersects(const Parsed& formula, NodeIndex node) {
  const Language& language = formula.language();
  const Node& at = formula.tree()[node];
  return at.kind == Node::kInfix && language.syntax.space != kNoTerminal &&
         at.op == language.terminals[language.syntax.space].infix;
}

}  // namespace lastmile
