#include "engine/checks/comparisons.h"

#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile {

std::optional<Comparison> Comparison::At(const Formula& formula, NodeIndex node) {
  const Tree& tree = formula.tree();
  node = tree.Ungrouped(node);
  if (tree[node].kind != Node::kInfix || !formula.language().operators[tree[node].op].compares) {
    return std::nullopt;
  }
  const auto is_value = [&](NodeIndex side) {
    return IsText(formula, side) || NumberAt(formula, side);
  };
  const bool mirrored = is_value(tree[node].first_child);
  const NodeIndex value = mirrored ? tree[node].first_child : node - 1;
  const NodeIndex tested = mirrored ? node - 1 : tree[node].first_child;
  if (!is_value(value) || is_value(tested)) return std::nullopt;
  // Two calls without arguments may differ, as random numbers do.
  const TokenRange range = tree[tested].tokens;
  for (uint32_t at = range.first; at < range.last; ++at) {
    const Function& function = formula.names().function(formula.tokens[at].function);
    if ((function.tags & formula.language().random_tag) != 0) return std::nullopt;
  }

  const std::string& mark = formula.language().terminals[formula.TokenOf(node).terminal].name;
  Comparison comparison{range, 0, NumberAt(formula, value), std::string(formula.TextOf(value))};
  if (absl::StrContains(mark, '<')) comparison.holds |= mirrored ? kAbove : kBelow;
  if (absl::StrContains(mark, '>')) comparison.holds |= mirrored ? kBelow : kAbove;
  if (absl::StrContains(mark, '=')) comparison.holds |= kAt;
  if (!formula.language().syntax.case_sensitive) comparison.text = FoldCase(comparison.text);
  if (!comparison.number && comparison.is_order()) return std::nullopt;
  return comparison;
}

Comparison Comparison::Negated() const {
  Comparison negated = *this;
  negated.holds ^= kBelow | kAt | kAbove;
  return negated;
}

bool Exclude(const Formula& formula, const Comparison& a, const Comparison& b) {
  // An empty cell equals both 0 and "".
  if (a.number.has_value() != b.number.has_value() ||
      !PatternText(formula).SameTokens(a.tested, b.tested)) {
    return false;
  }
  if (!a.number || !b.number) {
    return a.text == b.text ? (a.holds & b.holds) == 0
                            : a.holds == Comparison::kAt && b.holds == Comparison::kAt;
  }
  if (*a.number == *b.number) return (a.holds & b.holds) == 0;
  const uint8_t low = *a.number < *b.number ? a.holds : b.holds;
  const uint8_t high = *a.number < *b.number ? b.holds : a.holds;
  const bool meet = ((high & Comparison::kBelow) != 0 && low != 0) ||
                    ((low & Comparison::kAbove) != 0 && high != 0);
  return !meet;
}

}  // namespace lastmile
