#include "calc/program/literals.h"

#include "absl/strings/numbers.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"
#include "engine/syntax/leaves.h"

namespace lastmile::calc {
namespace {

std::optional<Value> SingleLiteralAt(const Formula& formula, NodeIndex node) {
  if (formula.tree()[node].kind != Node::kLeaf || formula.IsLocal(node)) return std::nullopt;
  if (std::optional<std::string> text = TextAt(formula, node)) return *std::move(text);
  const Token& token = formula.TokenOf(node);
  const absl::string_view text = token.span.In(formula.source.text);
  if (token.terminal == formula.language().syntax.number) {
    // Text that is read as a number stops short of 1E+308, but a formula need not.
    double number = 0;
    return absl::SimpleAtod(text, &number) && std::isfinite(number)
               ? Value(ParseNumber(text, {}).value_or(number))
               : Value::Unknown(why::kInvalid);
  }
  if (text[0] == '#') return WrittenError(text);
  const std::optional<bool> logical = ParseLogical(text);
  return logical ? std::optional<Value>(*logical) : std::nullopt;
}

// The tree keeps neither the rows nor the signs, so they are read from the marks between the items.
Value ArrayAt(const Formula& formula, NodeIndex node) {
  std::vector<Value> items;
  size_t columns = 0;
  size_t rows = 1;
  const auto mark = [&](uint32_t token) {
    return formula.source.text[formula.tokens[token].span.start];
  };
  for (const NodeIndex item : formula.tree().ChildrenOf(node)) {
    uint32_t before = formula.tree()[item].token - 1;
    items.push_back(SingleLiteralAt(formula, item).value_or(Value::Unknown(why::kInvalid)));
    if (mark(before) == '-' && items.back().is_number()) items.back() = -items.back().number();
    if (mark(before) == '-' || mark(before) == '+') --before;
    if (mark(before) == ';' && items.size() - 1 != rows++ * columns)
      return Value::Unknown(why::kInvalid);
    if (rows == 1) ++columns;
  }
  return items.size() == rows * columns ? ArrayOf(rows, columns, std::move(items))
                                        : Value::Unknown(why::kInvalid);
}

}  // namespace

std::optional<Value> LiteralAt(const Formula& formula, NodeIndex node) {
  if (formula.tree()[node].kind == Node::kOmitted) return Value::Omitted();
  if (formula.tree()[node].kind == Node::kValue) return ArrayAt(formula, node);
  return SingleLiteralAt(formula, node);
}

}  // namespace lastmile::calc
