#include "engine/semantics/binder/binder.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "engine/syntax/leaves.h"

namespace lastmile {

void Binder::Run() {
  binding.nodes.resize(tree.size());
  binding.scopes.emplace_back();
  Start();
  for (NodeIndex node = 0; node < tree.size(); ++node) {
    if (tree[node].size > 1) scope_ = FactsOf(node + 1 - tree[node].size).scope;
    FactsOf(node).scope = scope_;
    ValueType type = Judge(node);
    if (type.sort == ValueType::kFunction && !IsCallee(node)) {
      Report(MeaningFault::kUncalled, node);
      type = kErrorType;
    }
    FactsOf(node).type = type;
    FactsOf(node).shape = ShapeOf(node);
    const NodeIndex parent = tree[node].parent;
    if (parent == kNoNode) break;
    After(node);
    if (tree[parent].kind == Node::kCall) Advance(parent, node);
  }
  Finish();
  absl::c_stable_sort(binding.faults, [&](const MeaningFault& a, const MeaningFault& b) {
    return tree[a.node].token < tree[b.node].token;
  });
}

ValueType Binder::TypeOfLastChild(NodeIndex node) const {
  return tree[node].first_child == kNoNode ? ValueType() : TypeAt(node - 1);
}

bool Binder::IsCallee(NodeIndex node) const {
  const NodeIndex parent = tree[node].parent;
  return parent != kNoNode && tree[parent].kind == Node::kCall && tree[parent].first_child == node;
}

uint32_t Binder::Open(NameScope scope) {
  scope.outer = scope_;
  binding.scopes.push_back(std::move(scope));
  return binding.scopes.size() - 1;
}

ValueType Binder::Judge(NodeIndex node) {
  const Node& at = tree[node];
  if (at.kind == Node::kCall) return at.first_child == kNoNode ? ValueType() : OfCall(node);
  if (at.kind < Node::kPrefix || at.kind > Node::kInfix) return TypeOf(node);
  if (!rules.operators.empty()) return OfOperator(node, rules.operators[at.op]);
  return OfOperator(
      node, (at.kind == Node::kInfix ? rules.infixes : rules.unaries)[TokenOf(node).terminal]);
}

ValueType Binder::OfOperator(NodeIndex node, const Signature& signature) {
  const Tree::Children operands = tree.ChildrenOf(node);
  if (signature.overloads.empty() || operands.empty()) return {};
  const Overload* overload = ChooseOverload(signature, TypeAt(operands[0]), operands.size());
  if (overload == nullptr) return signature.overloads[0].fixed;
  for (size_t i = 0; i < operands.size(); ++i) {
    FactsOf(operands[i]).slot = overload->SlotAt(i, operands.size());
  }
  ValueType result = Apply(*this, *overload, node, operands);
  // An operator gives one value, even of a list.
  if (overload->fixed.sort == ValueType::kScalar && result.sort != ValueType::kScalar)
    return overload->fixed;
  result.maybe_list = false;
  return result;
}

// After what is called, or an argument: sets up the slot and the scope of the next argument.
void Binder::Advance(NodeIndex call_node, NodeIndex done) {
  if (done == tree[call_node].first_child) {
    Call& call = calls_.emplace_back();
    call.outer = scope_;
    for (NodeIndex at = tree[done].next_sibling; at != kNoNode; at = tree[at].next_sibling)
      ++call.count;
    const FunctionId id = formula.CalleeOf(call_node);
    call.function = &context.function(id);
    if (id < rules.functions.size() && !rules.functions[id].overloads.empty() &&
        !TypeAt(done).known()) {
      call.signature = &rules.functions[id];
      call.overload = call.signature->overloads.data();
    }
  } else if (Call& call = calls_.back(); call.next == 1 && call.signature != nullptr) {
    call.overload = ChooseOverload(*call.signature, TypeAt(done), call.count);
    if (call.overload != nullptr) FactsOf(done).slot = call.overload->SlotAt(0, call.count);
  }

  Call& call = calls_.back();
  if (binding.scopes[scope_].declarer == call_node) call.outer = scope_;
  scope_ = call.outer;
  const NodeIndex next = tree[done].next_sibling;
  if (next == kNoNode) return;
  const Slot* slot =
      call.overload == nullptr ? nullptr : call.overload->SlotAt(call.next, call.count);
  FactsOf(next).slot = slot;
  FactsOf(next).parameter = call.function->ParameterAt(call.next);
  FactsOf(next).argument = call.next + 1;
  const bool may_open_rows =
      call.overload != nullptr
          ? call.overload->opens_rows
          : call.signature != nullptr &&
                absl::c_any_of(call.signature->overloads, std::mem_fn(&Overload::opens_rows));
  const bool sees_rows = slot == nullptr ? may_open_rows : slot->sight != Slot::kOuter;
  if (call.next++ == 0 || !sees_rows) return;
  if (call.rows == 0) {
    const NodeIndex first = tree[tree[call_node].first_child].next_sibling;
    const ValueType& table = TypeAt(first);
    call.rows = Open({.fields = table.has_rows() ? table.fields : nullptr,
                      .has_more = slot != nullptr && slot->sight == Slot::kRowAndMore,
                      .alias = tree[first].kind == Node::kAlias ? NameAt(first) : "",
                      .table = first});
  }
  scope_ = call.rows;
}

ValueType Binder::OfCall(NodeIndex node) {
  const Call call = calls_.back();
  calls_.pop_back();
  const Tree::Children arguments = tree.ArgumentsOf(node);
  const ValueType& callee = TypeAt(tree[node].first_child);
  if (callee.sort == ValueType::kFunction) return Apply(*this, *callee.callable, node, arguments);
  if (callee.known()) {
    if (complete) Report(MeaningFault::kNotCallable, node);
    return {};
  }
  if (call.signature == nullptr) {
    return language.plain_signatures ? ValueType::Plain(language, call.function->result) : callee;
  }
  if (call.signature->has_effect && side_effects == false &&
      (call.overload == nullptr || call.overload == call.signature->overloads.data())) {
    Report(MeaningFault::kSideEffect, node);
  }
  if (call.overload == nullptr) return {};

  const std::vector<Slot>& slots = call.overload->slots;
  const bool takes_aliases =
      absl::c_any_of(slots, [](const Slot& slot) { return slot.sight == Slot::kRowAndMore; });
  for (const NodeIndex argument : arguments) {
    const Slot* slot = FactsOf(argument).slot;
    if (slot != nullptr && slot->role == Slot::kUnbound) Forgive(argument);
    if (tree[argument].kind == Node::kAlias && !takes_aliases &&
        (argument != arguments[0] || !call.overload->opens_rows)) {
      Report(MeaningFault::kMisplacedAlias, argument);
    }
  }
  // The parser has counted the arguments only for the function as a whole.
  if (call.signature->overloads.size() > 1 && call.overload->opens_rows &&
      arguments.size() != slots.size() && TypeAt(arguments[0]).known()) {
    Report(MeaningFault::kArgumentCount, node);
    return kErrorType;
  }
  CheckColumns(*this, arguments);
  return Apply(*this, *call.overload, node, arguments);
}

void Binder::Forgive(NodeIndex subtree) {
  const auto is_inside = [&](const MeaningFault& fault) { return tree.Holds(subtree, fault.node); };
  std::erase_if(binding.faults, is_inside);
  std::erase_if(binding.retired, is_inside);
}

// The family has given a reference or a name its shape already.
Shape Binder::ShapeOf(NodeIndex node) const {
  const Node& at = tree[node];
  const Token& token = TokenOf(node);
  const auto shape_of = [&](NodeIndex child) { return FactsOf(child).shape; };
  if (at.kind == Node::kLeaf) {
    const bool is_literal = token.terminal == language.syntax.number ||
                            token.type == language.test_type || IsText(formula, node);
    return is_literal ? Shape{1, 1} : shape_of(node);
  }
  if (at.first_child == kNoNode) return {};
  if (at.kind == Node::kGroup ||
      (at.kind == Node::kPrefix && formula.source.text[token.span.start] != '@'))
    return shape_of(node - 1);
  if (at.kind == Node::kInfix && language.operators[at.op].accepts == kEveryType) {
    // An operator spreads a single row or column over the other side.
    const Shape left = shape_of(at.first_child);
    const Shape right = shape_of(node - 1);
    const Shape both = {std::max(left.rows, right.rows), std::max(left.columns, right.columns)};
    return both.is_many() || left == right ? both : Shape();
  }
  const FunctionId id = formula.CalleeOf(node);
  if (id < kFirstBuiltIn || id >= language.functions.size() || language.arrays_tag == 0 ||
      (language.functions[id].tags & language.arrays_tag) != 0)
    return shape_of(node);
  for (NodeIndex each = tree[at.first_child].next_sibling; each != kNoNode;
       each = tree[each].next_sibling) {
    if (!shape_of(each).is_single() && !language.parameters[FactsOf(each).parameter].gathers)
      return {};
  }
  return {1, 1};
}

}  // namespace lastmile
