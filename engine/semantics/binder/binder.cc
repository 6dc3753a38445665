#include "engine/semantics/binder/binder.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "engine/semantics/binder/calls.h"
#include "engine/syntax/leaves.h"

namespace lastmile {

Binder::Binder(const Parsed& formula, const ContextIndex& context, Binding* binding)
    : formula_(formula),
      context_(context),
      language_(context.language()),
      rules_(*language_.type_rules),
      binding_(*binding),
      tree_(formula.tree()),
      text_{language_, rules_, formula, context.complete(), *binding} {}

void Binder::Run() {
  binding_.nodes.resize(tree_.size());
  binding_.scopes.emplace_back();
  Start();
  for (NodeIndex node = 0; node < tree_.size(); ++node) {
    if (tree_[node].size > 1) scope_ = FactsOf(node + 1 - tree_[node].size).scope;
    FactsOf(node).scope = scope_;
    ValueType type = Judge(node);
    if (type.sort == ValueType::kFunction && !IsCallee(node)) {
      text_.Report(MeaningFault::kUncalled, node);
      type = kErrorType;
    }
    FactsOf(node).type = type;
    FactsOf(node).shape = ShapeOf(node);
    const NodeIndex parent = tree_[node].parent;
    if (parent == kNoNode) break;
    After(node);
    if (tree_[parent].kind == Node::kCall) Advance(parent, node);
  }
  Finish();
  absl::c_stable_sort(binding_.faults, [&](const MeaningFault& a, const MeaningFault& b) {
    return tree_[a.node].token < tree_[b.node].token;
  });
}

ValueType Binder::TypeOfLastChild(NodeIndex node) const {
  return tree_[node].first_child == kNoNode ? ValueType() : text_.TypeAt(node - 1);
}

bool Binder::IsCallee(NodeIndex node) const {
  const NodeIndex parent = tree_[node].parent;
  return parent != kNoNode && tree_[parent].kind == Node::kCall &&
         tree_[parent].first_child == node;
}

uint32_t Binder::Open(NameScope scope) {
  scope.outer = scope_;
  binding_.scopes.push_back(std::move(scope));
  return binding_.scopes.size() - 1;
}

ValueType Binder::Judge(NodeIndex node) {
  const Node& at = tree_[node];
  if (at.kind == Node::kCall) return at.first_child == kNoNode ? ValueType() : OfCall(node);
  if (at.kind < Node::kPrefix || at.kind > Node::kInfix) return TypeOf(node);
  if (!rules_.operators.empty()) return OfOperator(node, rules_.operators[at.op]);
  return OfOperator(node, (at.kind == Node::kInfix ? rules_.infixes
                                                   : rules_.unaries)[text_.TokenOf(node).terminal]);
}

ValueType Binder::OfOperator(NodeIndex node, const Signature& signature) {
  const Tree::Children operands = tree_.ChildrenOf(node);
  if (signature.overloads.empty() || operands.empty()) return {};
  const Overload* overload = ChooseOverload(signature, text_.TypeAt(operands[0]), operands.size());
  if (overload == nullptr) return signature.overloads[0].fixed;
  for (size_t i = 0; i < operands.size(); ++i) {
    binding_.nodes[operands[i]].slot = overload->SlotAt(i, operands.size());
  }
  ValueType result = Apply(text_, *overload, node, operands);
  // An operator gives one value, even of a list.
  if (overload->fixed.sort == ValueType::kScalar && result.sort != ValueType::kScalar)
    return overload->fixed;
  result.maybe_list = false;
  return result;
}

// After what is called, or an argument: sets up the slot and the scope of the next argument.
void Binder::Advance(NodeIndex call_node, NodeIndex done) {
  if (done == tree_[call_node].first_child) {
    Call& call = calls_.emplace_back();
    call.outer = scope_;
    for (NodeIndex at = tree_[done].next_sibling; at != kNoNode; at = tree_[at].next_sibling)
      ++call.count;
    const FunctionId id = text_.formula.CalleeOf(call_node);
    call.function = &context_.function(id);
    if (id < rules_.functions.size() && !rules_.functions[id].overloads.empty() &&
        !text_.TypeAt(done).known()) {
      call.signature = &rules_.functions[id];
      call.overload = call.signature->overloads.data();
    }
  } else if (Call& call = calls_.back(); call.next == 1 && call.signature != nullptr) {
    call.overload = ChooseOverload(*call.signature, text_.TypeAt(done), call.count);
    if (call.overload != nullptr) binding_.nodes[done].slot = call.overload->SlotAt(0, call.count);
  }

  Call& call = calls_.back();
  if (binding_.scopes[scope_].declarer == call_node) call.outer = scope_;
  scope_ = call.outer;
  const NodeIndex next = tree_[done].next_sibling;
  if (next == kNoNode) return;
  const Slot* slot =
      call.overload == nullptr ? nullptr : call.overload->SlotAt(call.next, call.count);
  FactsOf(next).slot = slot;
  FactsOf(next).parameter = call.function->ParameterAt(call.next);
  FactsOf(next).argument = call.next + 1;
  const bool sees_rows = slot == nullptr ? MayOpenRows(call) : slot->sight != Slot::kOuter;
  if (call.next++ == 0 || !sees_rows) return;
  if (call.rows == 0) {
    const NodeIndex first = tree_[tree_[call_node].first_child].next_sibling;
    const ValueType& table = text_.TypeAt(first);
    call.rows = Open({.fields = table.has_rows() ? table.fields : nullptr,
                      .has_more = slot != nullptr && slot->sight == Slot::kRowAndMore,
                      .alias = tree_[first].kind == Node::kAlias ? text_.NameAt(first) : "",
                      .table = first});
  }
  scope_ = call.rows;
}

bool Binder::MayOpenRows(const Call& call) {
  if (call.overload != nullptr) return call.overload->opens_rows;
  return call.signature != nullptr &&
         absl::c_any_of(call.signature->overloads,
                        [](const Overload& each) { return each.opens_rows; });
}

ValueType Binder::OfCall(NodeIndex node) {
  const Call call = calls_.back();
  calls_.pop_back();
  const Tree::Children arguments = tree_.ArgumentsOf(node);
  const ValueType& callee = text_.TypeAt(tree_[node].first_child);
  if (callee.sort == ValueType::kFunction) return Apply(text_, *callee.callable, node, arguments);
  if (callee.known()) {
    if (text_.complete) text_.Report(MeaningFault::kNotCallable, node);
    return {};
  }
  if (call.signature == nullptr) {
    return language_.plain_signatures ? ValueType::Plain(language_, call.function->result) : callee;
  }
  if (call.signature->has_effect && context_.context().side_effects == false &&
      (call.overload == nullptr || call.overload == call.signature->overloads.data())) {
    text_.Report(MeaningFault::kSideEffect, node);
  }
  if (call.overload == nullptr) return {};

  const std::vector<Slot>& slots = call.overload->slots;
  const bool takes_aliases =
      absl::c_any_of(slots, [](const Slot& slot) { return slot.sight == Slot::kRowAndMore; });
  for (const NodeIndex argument : arguments) {
    const Slot* slot = binding_.nodes[argument].slot;
    if (slot != nullptr && slot->role == Slot::kUnbound) Forgive(argument);
    if (tree_[argument].kind == Node::kAlias && !takes_aliases &&
        (argument != arguments[0] || !call.overload->opens_rows)) {
      text_.Report(MeaningFault::kMisplacedAlias, argument);
    }
  }
  // The parser has counted the arguments only for the function as a whole.
  if (call.signature->overloads.size() > 1 && call.overload->opens_rows &&
      arguments.size() != slots.size() && text_.TypeAt(arguments[0]).known()) {
    text_.Report(MeaningFault::kArgumentCount, node);
    return kErrorType;
  }
  CheckColumns(text_, arguments);
  return Apply(text_, *call.overload, node, arguments);
}

void Binder::Forgive(NodeIndex subtree) {
  const auto is_inside = [&](const MeaningFault& fault) {
    return tree_.Holds(subtree, fault.node);
  };
  std::erase_if(binding_.faults, is_inside);
  std::erase_if(binding_.retired, is_inside);
}

// The family has given a reference or a name its shape already.
Shape Binder::ShapeOf(NodeIndex node) const {
  const Node& at = tree_[node];
  const Token& token = text_.TokenOf(node);
  const auto shape_of = [&](NodeIndex child) { return binding_.nodes[child].shape; };
  if (at.kind == Node::kLeaf) {
    const bool is_literal = token.terminal == language_.syntax.number ||
                            token.type == language_.test_type || IsText(formula_, node);
    return is_literal ? Shape{1, 1} : shape_of(node);
  }
  if (at.first_child == kNoNode) return {};
  if (at.kind == Node::kGroup ||
      (at.kind == Node::kPrefix && formula_.source.text[token.span.start] != '@'))
    return shape_of(node - 1);
  if (at.kind == Node::kInfix && language_.operators[at.op].accepts == kEveryType) {
    // An operator spreads a single row or column over the other side.
    const Shape left = shape_of(at.first_child);
    const Shape right = shape_of(node - 1);
    const Shape both = {std::max(left.rows, right.rows), std::max(left.columns, right.columns)};
    return both.is_many() || left == right ? both : Shape();
  }
  const FunctionId id = formula_.CalleeOf(node);
  if (id < kFirstBuiltIn || id >= language_.functions.size() || language_.arrays_tag == 0 ||
      (language_.functions[id].tags & language_.arrays_tag) != 0)
    return shape_of(node);
  for (NodeIndex each = tree_[at.first_child].next_sibling; each != kNoNode;
       each = tree_[each].next_sibling) {
    if (!shape_of(each).is_single() &&
        !language_.parameters[binding_.nodes[each].parameter].gathers)
      return {};
  }
  return {1, 1};
}

}  // namespace lastmile
