// Matches tree patterns, which the pack's own grammar has parsed.
#pragma once

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "engine/syntax/patterns/holes.h"
#include "engine/syntax/tree.h"

namespace lastmile {

struct TreePattern {
  // What one node of the pattern asks of the formula's.
  struct Part {
    Node::Kind kind = Node::kLeaf;
    uint8_t op = 0;
    PatternWord word = {};  // Of the node's own token. Empty fits any.
    std::vector<uint32_t> children = {};

    // A hole stands for the whole node if the part is a leaf, and else for its token.
    std::optional<uint16_t> hole_class = {};
    uint8_t hole = kUnnamedHole;
    bool many = false;  // It takes any number of arguments or items.
  };

  std::vector<Part> parts;  // The root is last.
};

// A match also tells which node each capture is.
struct TreeMatch : PatternMatch {
  absl::InlinedVector<NodeIndex, 6> nodes;  // By capture. kNoNode for several, or for a token.
};

// Calls `take` with each way in which the node matches, until it returns true. A hole that
// comes twice must hold the same tokens, and redundant brackets are looked through.
bool MatchTree(const PatternText& text, const TreePattern& pattern, NodeIndex node,
               absl::FunctionRef<bool(const TreeMatch&)> take);

}  // namespace lastmile
