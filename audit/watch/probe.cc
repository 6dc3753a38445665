#include "audit/watch/probe.h"

#include "absl/strings/strip.h"
#include "calc/program/literals.h"
#include "engine/text/unicode.h"

namespace lastmile::audit {

Datum DatumIn(const Range& range, uint32_t row, uint32_t column) {
  return {range.At(row, column),
          range.is_reference() ? range.Part(row, column, 1, 1).rect().corner() : Place()};
}

Value FirstErrorIn(const Range& range) {
  Value error;
  range.ForEach([&](const Value& each, uint32_t, uint32_t) {
    if (each.is_error() && error.is_blank()) error = each;
  });
  return error;
}

Probe::Probe(calc::Calculation& calculation, const calc::Fill& fill, const Rect& cells,
             FormulaCell::Style style)
    : calculation_(calculation),
      style_(style),
      draft_(calculation.Prepare(fill, cells, style)),
      nodes_(parses() ? tree().size() : 0) {
  for (NodeIndex node = 0; node + 1 < nodes_.size(); ++node) {
    if (std::optional<Value> literal = calc::LiteralAt(formula(), node)) {
      nodes_[node].value = *std::move(literal);
      nodes_[node].is_literal = true;
    }
  }
  const calc::Step* call = nullptr;
  for (const calc::Step& step : draft_.program.steps) {
    if (step.op == calc::Step::kCall && call == nullptr) call = &step;
    if (step.op != calc::Step::kNote) continue;
    if (call != nullptr) Describe(*call, step.operand);
    call = nullptr;
  }
}

void Probe::Describe(const calc::Step& call, NodeIndex node) {
  const bool is_call = tree()[node].kind == Node::kCall;
  const Tree::Children operands = is_call ? tree().ArgumentsOf(node) : tree().ChildrenOf(node);
  if (operands.size() != call.count) return;
  Part& part = nodes_[node];
  part.function = call.function;
  part.in_array = call.in_array;
  const FunctionId callee = is_call ? formula().CalleeOf(node) : kNoFunction;
  part.name = callee >= kFirstBuiltIn ? formula().names().function(callee).name
                                      : absl::StripPrefix(call.function->names, "last");
  for (const NodeIndex operand : operands) part.operands.push_back(tree().Ungrouped(operand));
}

calc::Outcome Probe::Run(const FormulaCell& cell, Listener listener) {
  cell_ = cell.place();
  ++run_;
  FormulaCell own = cell;
  // A plain formula may be tried as an array's.
  if (own.style == FormulaCell::kPlain) own.style = style_;
  return calculation_.Try(
      draft_, own, [this, &listener](const calc::Step& step, const Value& value, bool is_recalled) {
        const NodeIndex node = step.operand;
        nodes_[node].value = value;
        // The parts that ran when it was made are those that ran with it last.
        for (NodeIndex part = node + 1 - tree()[node].size; is_recalled && part < node; ++part) {
          if (nodes_[part].run == nodes_[node].run) nodes_[part].run = run_;
        }
        nodes_[node].run = run_;
        listener(node, is_recalled);
      });
}

calc::Outcome Probe::Run(const FormulaCell& cell) {
  return Run(cell, [](NodeIndex, bool) {});
}

NodeIndex Probe::ParentOf(NodeIndex node) const {
  const NodeIndex parent = tree()[tree().Grouped(node)].parent;
  return parent == tree().root() ? kNoNode : parent;
}

bool Probe::IsArithmetic(NodeIndex node) const {
  return node != kNoNode && tree()[node].kind != Node::kCall && FunctionAt(node) != nullptr &&
         FunctionAt(node)->At(0) == calc::Wants::kNumber;
}

std::optional<Datum> Probe::OneOf(NodeIndex node) const {
  const Value& value = ValueOf(node);
  if (value.is_reference()) {
    const Rect cells = value.rect();
    if (!cells.is_cell()) return std::nullopt;
    const Value& held = calculation_.cells().At(cells.corner());
    return Datum{held.is_blank() ? calculation_.At(cells.corner()) : held, cells.corner()};
  }
  if (value.type() >= Value::kArray) return std::nullopt;
  return Datum{value};
}

std::string Probe::Show(NodeIndex node) const {
  const std::string part = "=" + std::string(formula().TextOf(node));
  return Excerpt(absl::StripPrefix(calculation_.book().show(part, origin(), cell_), "="));
}

}  // namespace lastmile::audit
