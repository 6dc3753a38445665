// The small changes to a formula's text that all proposals are made of.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audit/signs/lookups.h"

namespace lastmile::audit {

// What goes before and after a part.
struct Wrapper {
  // The one that takes these blemishes out of a text.
  static Wrapper Cleaning(uint8_t blemishes);
  static Wrapper Call(const std::string& name, const std::string& more = "");

  std::string Around(absl::string_view text) const;

  std::string before;
  std::string after;
};

// Each edit takes the place of whole tokens, so that it can be moved to the fill's other cells. No
// edits means that the change cannot be made.
class Rewriter {
 public:
  explicit Rewriter(const Probe& probe) : probe_(probe) {}

  std::string Text(NodeIndex node) const { return std::string(formula_.TextOf(node)); }
  // With its prefix, where the book needs one.
  std::string NameOf(const char* function) const;

  Edits Replace(NodeIndex node, std::string text) const;
  // A node that lies in another of them is left as it is.
  Edits Wrap(std::vector<NodeIndex> nodes, const Wrapper& wrapper) const;
  Edits Swap(NodeIndex a, NodeIndex b) const;
  // It may be the next one that the call lacks, or a later one.
  Edits SetArgument(NodeIndex call, size_t place, const std::string& text) const;

  // How far each side of an area moves.
  struct Stretch {
    int64_t top = 0;
    int64_t bottom = 0;
    int64_t left = 0;
    int64_t right = 0;
  };
  std::optional<std::string> Stretched(NodeIndex reference, Stretch by) const;
  Edits Move(NodeIndex reference, Stretch by) const;
  // With all the ranges that cover the same rows, or columns, and so must stay in step with it.
  Edits MoveInStep(NodeIndex range, Stretch by) const;
  // The ranges under a node get their "$".
  Edits Anchor(NodeIndex node) const;

  // The look-up with another key, and other keys to search. The result keeps its type.
  Edits Search(const Lookup& lookup, const std::string& key, const std::string& keys) const;
  // One of the table's columns, or rows, from 0.
  std::string KeysOf(const Lookup& lookup, uint32_t line = 0) const;

  // A factor of SUMPRODUCT becomes an argument of its own, where text counts as 0.
  Edits SplitProduct(NodeIndex factor) const;
  // A chain of "+" between cells becomes SUM, which passes over text.
  Edits AddUp(NodeIndex sum) const;

 private:
  std::string WithArea(NodeIndex reference, const Area& area) const;

  const Probe& probe_;
  const Formula& formula_ = probe_.formula();
  const Tree& tree_ = probe_.tree();
};

}  // namespace lastmile::audit
