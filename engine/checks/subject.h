// A valid formula as the checks see it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/semantics/formula.h"
#include "engine/syntax/area.h"
#include "engine/syntax/patterns/holes.h"

namespace lastmile {

struct Shape {
  bool is_many() const { return rows > 1 || columns > 1; }
  bool is_single() const { return rows == 1 && columns == 1; }
  bool known() const { return rows != 0 && columns != 0; }
  bool operator==(const Shape&) const = default;

  // Zero means unknown.
  uint32_t rows = 0;
  uint32_t columns = 0;
};

// All three must outlive it.
class Subject {
 public:
  explicit Subject(const Formula& formula)
      : language(formula.language()), formula(formula), tree(formula.tree()) {}

  const PatternText& text() const;
  const Token& TokenOf(NodeIndex node) const { return formula.tokens[tree[node].token]; }
  Span SpanOf(NodeIndex node) const { return tree[node].tokens.In(formula.tokens); }
  absl::string_view TextOf(NodeIndex node) const { return SpanOf(node).In(formula.source.text); }
  // The node with the brackets that hold only it.
  NodeIndex Grouped(NodeIndex node) const;
  // Which argument of its call a node is, counting from 0.
  std::optional<uint32_t> PlaceInCall(NodeIndex node) const;

  // These look through brackets.
  Type TypeOf(NodeIndex node) const;
  std::optional<double> NumberAt(NodeIndex node) const;
  bool IsText(NodeIndex node) const;
  bool IsLiteral(NodeIndex node) const;
  // Whether its value is true or false.
  bool IsTest(NodeIndex node) const;
  std::optional<Area> AreaAt(NodeIndex node) const;
  Shape ShapeOf(NodeIndex node) const;
  // The kind of argument that it is, or else the kind that takes anything.
  const Parameter& ParameterOf(NodeIndex node) const;
  bool IsDeclared(NodeIndex node) const;
  // A name that neither the language, the context nor the formula itself gives a meaning.
  bool IsUnknown(NodeIndex node) const;

  const Language& language;
  const Formula& formula;
  const Tree& tree;

 private:
  Type TypeOfTests() const;
  bool GivesOneValue(NodeIndex call) const;

  mutable std::optional<PatternText> text_;
  mutable std::vector<Shape> shapes_;
  mutable std::optional<absl::flat_hash_set<std::string>> declared_;
};

}  // namespace lastmile
