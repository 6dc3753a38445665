#include "engine/semantics/binding.h"

namespace lastmile {

Want Binding::WantOf(const Parsed& formula, NodeIndex node) const {
  const Tree& tree = formula.tree();
  Want among_branches;
  for (; nodes[node].want.says_nothing(); node = tree[node].parent) {
    const NodeIndex parent = tree[node].parent;
    if (parent == kNoNode) return among_branches;
    const Slot* slot = nodes[node].slot;
    if (slot != nullptr && slot->role == Slot::kBranch) {
      for (const NodeIndex other : tree.ArgumentsOf(parent)) {
        const Facts& facts = nodes[other];
        if (facts.slot == nullptr || facts.slot->role != Slot::kBranch || !facts.type.known())
          continue;
        among_branches = WantLike(formula.language(), facts.type, Leeway::kConverted);
        break;
      }
    } else if (tree[parent].kind != Node::kGroup) {
      return among_branches;
    }
  }
  return nodes[node].want;
}

}  // namespace lastmile
