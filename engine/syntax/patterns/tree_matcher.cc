#include "engine/syntax/patterns/tree_matcher.h"

namespace lastmile {
namespace {

// Each hole for many arguments multiplies the ways to try.
constexpr size_t kMostWays = 600;

class TreeMatcher {
 public:
  TreeMatcher(const PatternText& text, const TreePattern& pattern)
      : text_(text), tree_(text.formula().tree()), pattern_(pattern) {}

  bool Run(NodeIndex node, absl::FunctionRef<bool(const TreeMatch&)> take) {
    const TreePattern::Part& root = pattern_.parts.back();
    if (!HasSameHead(root, node) || !MayHaveChildren(root, node)) return false;
    Way way;
    way.match.tokens = tree_[node].tokens;
    if (!Take(root, node, &way)) return false;
    for (size_t tried = 0; tried < kMostWays; ++tried) {
      if (Follow(&way) && take(way.match)) return true;
      if (ways_.empty()) break;
      way = std::move(ways_.back());
      ways_.pop_back();
    }
    return false;
  }

 private:
  // The children of a part from `next` on must match a node's children from `node` on.
  struct Goal {
    const TreePattern::Part* parent;
    size_t next;
    NodeIndex node;
  };
  struct Way {
    absl::InlinedVector<Goal, 4> goals;
    TreeMatch match;
  };

  static bool IsWholeHole(const TreePattern::Part& part) {
    return part.kind == Node::kLeaf && part.hole_class;
  }

  const HoleClass& ClassOf(uint16_t index) const { return text_.formula().language().holes[index]; }

  bool HasSameHead(const TreePattern::Part& part, NodeIndex index) const {
    const Node& node = tree_[index];
    if (IsWholeHole(part)) return true;
    if (node.kind != part.kind) return false;
    if (part.hole_class) return text_.LongestAt(ClassOf(*part.hole_class).one_of, node.token) > 0;
    if (node.op != part.op || (node.kind == Node::kLeaf && node.tokens.first != node.token)) {
      return false;
    }
    if (node.kind == Node::kCall && !part.children.empty() && node.first_child != kNoNode) {
      // Most calls are ruled out by their name alone.
      const TreePattern::Part& callee = pattern_.parts[part.children.front()];
      const uint32_t name = tree_[node.first_child].token;
      if (callee.hole_class && !ClassOf(*callee.hole_class).one_of.empty()) {
        return text_.LongestAt(ClassOf(*callee.hole_class).one_of, name) > 0;
      }
      return text_.HasWordAt(callee.word, name);
    }
    return text_.HasWordAt(part.word, node.token);
  }

  // A look at one node, and not at what is under it.
  bool MayBe(const TreePattern::Part& part, NodeIndex index) const {
    if (part.kind != Node::kLeaf || !part.hole_class)
      return HasSameHead(part, part.kind == Node::kGroup ? index : tree_.Ungrouped(index));
    return *part.hole_class == 0 ? tree_[index].kind != Node::kOmitted
                                 : text_.Fits(ClassOf(*part.hole_class), tree_[index].tokens);
  }

  // Nearly every pattern fails here, before anything is copied or caught.
  bool MayHaveChildren(const TreePattern::Part& parent, NodeIndex index) const {
    if (IsWholeHole(parent)) return true;
    NodeIndex child = tree_[index].first_child;
    bool may_skip = false;
    for (const uint32_t next : parent.children) {
      const TreePattern::Part& part = pattern_.parts[next];
      may_skip |= part.many;
      if (part.many) continue;
      for (; child != kNoNode && !MayBe(part, child); child = tree_[child].next_sibling) {
        if (!may_skip) return false;
      }
      if (child == kNoNode) return false;
      child = tree_[child].next_sibling;
    }
    return may_skip || child == kNoNode;
  }

  bool Catch(uint8_t hole, TokenRange tokens, NodeIndex node, TreeMatch* match) const {
    if (hole == kUnnamedHole) return true;
    for (const Capture& earlier : match->captures) {
      if (earlier.hole == hole) return text_.SameTokens(earlier.tokens, tokens);
    }
    match->captures.push_back({hole, tokens});
    match->nodes.push_back(node);
    return true;
  }

  bool Take(const TreePattern::Part& part, NodeIndex index, Way* way) const {
    if (part.kind == Node::kLeaf && part.hole_class) {
      return MayBe(part, index) && Catch(part.hole, tree_[index].tokens, index, &way->match);
    }
    if (part.kind != Node::kGroup) index = tree_.Ungrouped(index);
    const Node& node = tree_[index];
    if (!HasSameHead(part, index)) return false;
    way->goals.push_back({&part, 0, node.first_child});
    return Catch(part.hole, {node.token, node.token + 1}, kNoNode, &way->match);
  }

  // Leaves a way for each number of nodes that the hole might take.
  void Fork(const TreePattern::Part& part, const Way& way) {
    const Goal goal = way.goals.back();
    const bool is_last = goal.next == goal.parent->children.size();
    const uint32_t start = goal.node == kNoNode ? 0 : tree_[goal.node].tokens.first;
    TokenRange taken = {start, start};
    const size_t before = ways_.size();
    for (NodeIndex at = goal.node; ways_.size() < kMostWays; at = tree_[at].next_sibling) {
      const TreePattern::Part* after =
          is_last ? nullptr : &pattern_.parts[goal.parent->children[goal.next]];
      if (after == nullptr ? at == kNoNode : after->many || (at != kNoNode && MayBe(*after, at))) {
        Way next = way;
        next.goals.back().node = at;
        if (Catch(part.hole, taken, kNoNode, &next.match)) ways_.push_back(std::move(next));
      }
      if (at == kNoNode) break;
      taken.last = tree_[at].tokens.last;
    }
    std::reverse(ways_.begin() + static_cast<ptrdiff_t>(before), ways_.end());
  }

  bool Follow(Way* way) {
    while (!way->goals.empty()) {
      Goal& goal = way->goals.back();
      if (goal.next == goal.parent->children.size()) {
        if (goal.node != kNoNode) return false;
        way->goals.pop_back();
        continue;
      }
      const TreePattern::Part& part = pattern_.parts[goal.parent->children[goal.next++]];
      if (part.many) {
        Fork(part, *way);
        return false;
      }
      const NodeIndex node = goal.node;
      if (node == kNoNode) return false;
      goal.node = tree_[node].next_sibling;
      if (!Take(part, node, way)) return false;
    }
    return true;
  }

  const PatternText& text_;
  const Tree& tree_;
  const TreePattern& pattern_;
  std::vector<Way> ways_;
};

}  // namespace

bool MatchTree(const PatternText& text, const TreePattern& pattern, NodeIndex node,
               absl::FunctionRef<bool(const TreeMatch&)> take) {
  return TreeMatcher(text, pattern).Run(node, take);
}

}  // namespace lastmile
