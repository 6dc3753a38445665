#include "engine/semantics/binder/binding.h"

namespace lastmile {

std::vector<Fields::Similar> Binding::LocalsLike(NodeIndex node, absl::string_view typed,
                                                 Speller::Reach reach) const {
  std::vector<Fields::Similar> like;
  constexpr int kNearestScopes = 32;
  int left = kNearestScopes;
  for (uint32_t at = nodes[node].scope; at != 0 && left-- > 0; at = scopes[at].outer) {
    if (scopes[at].declarer == kNoNode) continue;
    for (const Fields::Similar& each : scopes[at].fields->Like(typed, reach)) {
      if (each.field->node < node || scopes[at].declarer + 1 == nodes.size()) like.push_back(each);
    }
  }
  return like;
}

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
