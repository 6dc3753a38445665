// Unknown names that look like the formula's own. Under a complete context they are faults.

#include "engine/checks/computed.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A name that none of the language, the context and the formula has, and no table's before a
// column.
bool IsStray(const Formula& formula, NodeIndex node) {
  return formula.IsUnknown(node) &&
         formula.tree()[formula.tree()[node].parent].kind != Node::kMember;
}

}  // namespace

// The author may have both names, unless the local one is never used or has the very same letters.
void FindMisspeltLocals(const Formula& formula, const Check& check, std::vector<Catch>* found) {
  const Binding& binding = formula.binding();
  for (NodeIndex node = 0; binding.locals != nullptr && node < formula.tree().root(); ++node) {
    if (!IsStray(formula, node)) continue;
    const std::string typed = formula.NameAt(node);
    for (const auto& [local, match] : binding.LocalsLike(node, typed, Speller::kSlips)) {
      const bool is_meant = binding.nodes[local->node].used ? match.plain_anywhere : match.plain;
      if (!is_meant || match.distance < 1 || formula.tree().Holds(local->node, node)) continue;
      const Span span = formula.TokenOf(node).span;
      found->push_back({&check,
                        span,
                        {typed, local->name},
                        {{.edits = {{span, local->name}}, .confidence = kLocalNameConfidence}}});
      break;
    }
  }
}

// Inside its own call or block, and before it holds, it may well stand for an outer name.
void FindLocalsOutOfScope(const Formula& formula, const Check& check, std::vector<Catch>* found) {
  const Tree& tree = formula.tree();
  const Fields* locals = formula.binding().locals;
  for (NodeIndex node = 0; locals != nullptr && node < tree.root(); ++node) {
    const Field* local = IsStray(formula, node) ? locals->Find(formula.NameAt(node)) : nullptr;
    if (local != nullptr && !tree.Holds(tree[local->node].parent, node))
      found->push_back({&check, formula.TokenOf(node).span, {local->name}});
  }
}

}  // namespace lastmile
