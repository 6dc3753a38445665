// The syntax tree of a formula that parses.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "engine/syntax/brackets.h"
#include "engine/syntax/parser.h"

namespace lastmile {

using NodeIndex = uint32_t;
inline constexpr NodeIndex kNoNode = ~NodeIndex{0};

struct Node {
  // With what `token` is, and the children.
  enum Kind : uint8_t {
    kLeaf,      // The operand.
    kMember,    // The member's name; its owner.
    kPrefix,    // The operator; its operand.
    kPostfix,   // The operator; its operand.
    kInfix,     // The operator, or for white space the token after it; both sides.
    kCall,      // The opener; what is called, then the arguments.
    kGroup,     // The opener; what it holds.
    kValue,     // The opener of a record, table or the like; its items.
    kOmitted,   // The token after an argument that is left out.
    kChain,     // Its first token; the expressions that follow one another.
    kLabelled,  // The label; the parts of the item that it names.
    kAlias,     // The name that is given; what gets it.
    kRoot,      // The end; the formula's items.
  };

  Kind kind = kLeaf;
  uint8_t op = 0;  // The operator, or for kValue the grammar's rule.
  uint32_t token = 0;
  TokenRange tokens;
  NodeIndex parent = kNoNode;
  NodeIndex first_child = kNoNode;
  NodeIndex next_sibling = kNoNode;
  uint32_t size = 1;  // Of the subtree, whose nodes are this many up to here.
};

// Flat and in postorder, so that no walk needs recursion. It loses nothing: a node's tokens
// hold those of its children in order, and the root's hold all.
class Tree {
 public:
  using Children = absl::InlinedVector<NodeIndex, 6>;

  // From the events of a parse that has reached the end.
  static Tree Of(const Language& language, const std::vector<Token>& tokens,
                 absl::Span<const Parser::Event> events);

  const Node& operator[](NodeIndex index) const { return nodes_[index]; }
  NodeIndex size() const { return nodes_.size(); }
  NodeIndex root() const { return size() - 1; }

  Children ChildrenOf(NodeIndex index) const;
  // Of a call, without what is called.
  Children ArgumentsOf(NodeIndex call) const;
  // What a node is once the brackets around it are taken off.
  NodeIndex Ungrouped(NodeIndex index) const;
  // The node with the brackets that hold only it.
  NodeIndex Grouped(NodeIndex index) const;
  // Whether `inner` is `outer` or lies under it.
  bool Holds(NodeIndex outer, NodeIndex inner) const {
    return inner <= outer && outer - inner < nodes_[outer].size;
  }

 private:
  std::vector<Node> nodes_;
};

}  // namespace lastmile
