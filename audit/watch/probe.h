// Runs one formula in cell after cell, and keeps what each of its parts gave.
#pragma once

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "calc/calculation.h"

namespace lastmile::audit {

using calc::Error;
using calc::FormulaCell;
using calc::Place;
using calc::Range;
using calc::Rect;
using calc::Value;

// One value, and the cell that holds it if one does.
struct Datum {
  Value value;
  Place place = {};
};

// The value in a range's row and column.
Datum DatumIn(const Range& range, uint32_t row, uint32_t column = 0);

// A blank if it has none.
Value FirstErrorIn(const Range& range);

class Probe {
 public:
  // Hears of a node once it has its value. One that `is_recalled` has that of an earlier cell, as
  // have all its parts.
  using Listener = absl::FunctionRef<void(NodeIndex node, bool is_recalled)>;

  // `cells` lie around all in which it will run.
  Probe(calc::Calculation& calculation, const calc::Fill& fill, const Rect& cells,
        FormulaCell::Style style);
  Probe(const Probe&) = delete;

  calc::Outcome Run(const FormulaCell& cell, Listener listener);
  calc::Outcome Run(const FormulaCell& cell);

  const calc::Calculation& calculation() const { return calculation_; }
  // Nothing else may be asked about one that does not parse.
  bool parses() const { return formula().has_tree(); }
  const Formula& formula() const { return draft_.formula; }
  const Tree& tree() const { return formula().tree(); }
  // The whole formula.
  NodeIndex top() const { return tree().Ungrouped(tree().root() - 1); }
  const calc::Draft& draft() const { return draft_; }
  Place origin() const { return draft_.program.origin; }
  FormulaCell::Style style() const { return style_; }

  // What is done at a node, and to which others. Null and none for a leaf or a LET. Brackets are
  // looked through, here and below.
  const calc::Function* FunctionAt(NodeIndex node) const { return nodes_[node].function; }
  absl::Span<const NodeIndex> OperandsOf(NodeIndex node) const { return nodes_[node].operands; }
  // A function's name in English, or an operator's mark. Empty for any other node.
  absl::string_view NameAt(NodeIndex node) const { return nodes_[node].name; }
  // The node that takes its value, or kNoNode.
  NodeIndex ParentOf(NodeIndex node) const;
  bool IsLiteral(NodeIndex node) const { return nodes_[node].is_literal; }
  bool IsArithmetic(NodeIndex node) const;
  // Whether it takes a range value by value.
  bool TakesArrays(NodeIndex node) const { return nodes_[node].in_array; }

  // The rest is of the last run.
  Place cell() const { return cell_; }
  // A branch that was not taken has not run.
  bool HasRun(NodeIndex node) const { return IsLiteral(node) || nodes_[node].run == run_; }
  // A reference stays one.
  const Value& ValueOf(NodeIndex node) const { return nodes_[node].value; }
  Range RangeOf(NodeIndex node) const { return {ValueOf(node), calculation_.cells()}; }
  // Nothing if it gave several values.
  std::optional<Datum> OneOf(NodeIndex node) const;
  // As its author sees it in this cell.
  std::string Show(NodeIndex node) const;

 private:
  struct Part {
    Value value;
    const calc::Function* function = nullptr;
    absl::string_view name;
    Tree::Children operands;
    uint64_t run = 0;
    bool is_literal = false;
    bool in_array = false;
  };

  void Describe(const calc::Step& call, NodeIndex node);

  calc::Calculation& calculation_;
  const FormulaCell::Style style_;
  const calc::Draft draft_;
  std::vector<Part> nodes_;
  Place cell_;
  uint64_t run_ = 0;
};

}  // namespace lastmile::audit
