#include "engine/checks/subject.h"

#include <absl/strings/match.h>
#include <absl/strings/numbers.h>

#include <algorithm>

#include "engine/semantics/formula.h"
#include "engine/syntax/declarations.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Of what stands in square brackets after a table's name. Nothing is known of any other text.
Shape ShapeInTable(absl::string_view part) {
  const auto has = [&](absl::string_view mark) { return absl::StrContains(part, mark); };
  if (!absl::StartsWith(part, "[") || has("]:[") || part == "[@]" || part == "[]") return {};
  if (has("[@") || has("[#This Row],")) return {1, 1};
  return has("[#") ? Shape{} : Shape{0, 1};
}

}  // namespace

const PatternText& Subject::text() const {
  if (!text_) return text_.emplace(formula);
  return *text_;
}

NodeIndex Subject::Grouped(NodeIndex node) const {
  while (node != tree.root() && tree[node + 1].kind == Node::kGroup &&
         tree[node + 1].first_child == node) {
    ++node;
  }
  return node;
}

std::optional<uint32_t> Subject::PlaceInCall(NodeIndex node) const {
  const NodeIndex call = tree[node].parent;
  if (call == kNoNode || tree[call].kind != Node::kCall || tree[call].first_child == node) {
    return std::nullopt;
  }
  return text().brackets()[tree[node].tokens.first].argument;
}

Type Subject::TypeOf(NodeIndex node) const {
  node = tree.Ungrouped(node);
  switch (tree[node].kind) {
    case Node::kLeaf:
      return TokenOf(node).type;
    case Node::kCall:
      return formula.names().function(formula.CalleeOf(node)).result;
    case Node::kInfix:
    case Node::kPrefix:
    case Node::kPostfix:
      return language.operators[tree[node].op].result;
    default:
      return kAnyType;
  }
}

std::optional<double> Subject::NumberAt(NodeIndex node) const {
  node = tree.Ungrouped(node);
  const bool negative = tree[node].kind == Node::kPrefix && TextOf(node).front() == '-';
  if (negative) --node;
  const bool percent = tree[node].kind == Node::kPostfix && TextOf(node).back() == '%';
  if (percent) --node;
  double value = 0;
  if (tree[node].kind != Node::kLeaf || TokenOf(node).terminal != language.syntax.number ||
      !absl::SimpleAtod(SpanOf(node).In(formula.source.shadow), &value)) {
    return std::nullopt;
  }
  return (negative ? -value : value) / (percent ? 100 : 1);
}

bool Subject::IsText(NodeIndex node) const {
  node = tree.Ungrouped(node);
  return tree[node].kind == Node::kLeaf && TextOf(node).front() == '"';
}

bool Subject::IsLiteral(NodeIndex node) const {
  return IsText(node) || NumberAt(node) ||
         (tree[tree.Ungrouped(node)].kind == Node::kLeaf && IsTest(node));
}

Type Subject::TypeOfTests() const {
  const auto found =
      absl::c_find_if(language.operators, [](const Operator& op) { return op.compares; });
  return found == language.operators.end() ? kNothing : found->result;
}

bool Subject::IsTest(NodeIndex node) const { return TypeOf(node) == TypeOfTests(); }

std::optional<Area> Subject::AreaAt(NodeIndex node) const {
  node = tree.Ungrouped(node);
  const Token& token = TokenOf(node);
  if (tree[node].kind != Node::kLeaf || token.terminal == language.syntax.name ||
      formula.names().form().lexicon != language.forms[0].lexicon) {
    return std::nullopt;
  }
  return Area::Parse(token.span.In(formula.source.text));
}

const Parameter& Subject::ParameterOf(NodeIndex node) const {
  node = Grouped(node);
  const std::optional<uint32_t> place = PlaceInCall(node);
  if (!place) return language.parameters[0];
  const FunctionId callee = formula.CalleeOf(tree[node].parent);
  return language.parameters[formula.names().function(callee).ParameterAt(*place)];
}

// The shapes of its arguments must have been worked out.
bool Subject::GivesOneValue(NodeIndex call) const {
  const FunctionId id = formula.CalleeOf(call);
  return id >= kFirstBuiltIn && id < language.functions.size() && language.arrays_tag != 0 &&
         (language.functions[id].tags & language.arrays_tag) == 0 &&
         absl::c_all_of(tree.ArgumentsOf(call), [&](NodeIndex argument) {
           return shapes_[argument].is_single() || ParameterOf(argument).gathers;
         });
}

Shape Subject::ShapeOf(NodeIndex node) const {
  for (auto next = static_cast<NodeIndex>(shapes_.size()); next <= node; ++next) {
    const Node& at = tree[next];
    Shape shape;
    if (at.kind == Node::kLeaf) {
      const std::optional<Area> area = AreaAt(next);
      shape = area ? Shape{area->rows(), area->columns()} : ShapeInTable(TextOf(next));
      if (IsLiteral(next)) shape = {1, 1};
    } else if (at.kind == Node::kMember) {
      shape = ShapeInTable(TokenOf(next).span.In(formula.source.text));
    } else if (at.kind == Node::kGroup ||
               (at.kind == Node::kPrefix && TextOf(next).front() != '@')) {
      shape = shapes_[next - 1];
    } else if (at.kind == Node::kInfix && language.operators[at.op].accepts == kEveryType) {
      // An operator spreads a single row or column over the other side.
      const Shape left = shapes_[at.first_child];
      const Shape right = shapes_[next - 1];
      shape = {std::max(left.rows, right.rows), std::max(left.columns, right.columns)};
      if (!shape.is_many() && left != right) shape = {};
    } else if (at.kind == Node::kCall && GivesOneValue(next)) {
      shape = {1, 1};
    }
    shapes_.push_back(shape);
  }
  return shapes_[node];
}

bool Subject::IsDeclared(NodeIndex node) const {
  const auto& declared = declared_
                             ? *declared_
                             : declared_.emplace(DeclaredNames(language, formula.names(),
                                                               formula.source, formula.tokens));
  const std::string name = NameOf(language, formula.source, TokenOf(node)).name;
  return declared.contains(language.syntax.case_sensitive ? name : FoldCase(name));
}

bool Subject::IsUnknown(NodeIndex node) const {
  const Token& token = TokenOf(node);
  const Names& names = formula.names();
  if (tree[node].kind != Node::kLeaf || token.terminal != language.syntax.name ||
      token.function != kUnknownFunction || tree[node].tokens.first != tree[node].token) {
    return false;
  }
  const std::string name = NameOf(language, formula.source, token).name;
  const std::string key = language.syntax.case_sensitive ? name : FoldCase(name);
  return !IsDeclared(node) && !language.built_in_names.contains(key) &&
         !names.symbols().Find(SymbolIndex::kValues, name) &&
         !names.symbols().Find(SymbolIndex::kFunctions, name) &&
         !(language.syntax.unjudged &&
           RE2::FullMatch(std::string(TextOf(node)), *language.syntax.unjudged));
}

}  // namespace lastmile
