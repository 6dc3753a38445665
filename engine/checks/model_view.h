// What is known of the columns, measures, tables and rows in a formula of the tabular family.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/semantics/formula.h"

namespace lastmile {

// The formula must have a tree, and outlive it.
class ModelView {
 public:
  // A walk from each node of a long chain of operators would take quadratic time.
  static constexpr int kLongestWalk = 200;

  explicit ModelView(const Formula& formula) : formula(formula) {}

  bool IsBracketed(NodeIndex node) const;
  bool IsQualified(NodeIndex node) const;
  bool IsColumn(NodeIndex node) const;
  bool IsMeasure(NodeIndex node) const;
  std::optional<uint32_t> TableOf(NodeIndex node) const;

  // Null unless the context has just one that it can be.
  const Symbol* ColumnAt(NodeIndex node) const;

  // A column's, as a formula writes it. Empty if it is not known.
  std::string WrittenTableOf(NodeIndex node) const;

  bool Gives(NodeIndex node, absl::string_view type) const;
  bool Calls(NodeIndex node, const char* tag) const;
  // It takes its operands as single values, in the row that it has itself.
  bool PassesRowOn(NodeIndex node) const;
  // The nodes whose values make up this one's, with no function between that has rows of its own.
  std::vector<NodeIndex> OperandsOf(NodeIndex top) const;

  // The first table inside those that give some of its rows, and inside variables.
  NodeIndex SourceOf(NodeIndex node) const;
  // A parameter's value is only what it has if none is given.
  bool IsVariable(NodeIndex declaration) const;
  std::optional<uint32_t> TableNamedAt(NodeIndex node) const;

  // The tables that have a current row at a node, the innermost first. Nothing if there may be
  // more.
  using Rows = std::vector<std::optional<uint32_t>>;
  std::optional<Rows> RowsAt(NodeIndex node, RowContext unsaid = RowContext::kUnknown) const;

  const Formula& formula;
  const Tree& tree = formula.tree();
  const Language& language = formula.language();
  const SymbolIndex& symbols = formula.names().symbols();
};

}  // namespace lastmile
