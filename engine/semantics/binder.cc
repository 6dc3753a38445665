#include "engine/semantics/binder.h"

#include <optional>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "engine/semantics/bound_text.h"
#include "engine/semantics/calls.h"
#include "engine/semantics/columns.h"

namespace lastmile {
namespace {

constexpr ValueType kErrorType{ValueType::kError};

class Binder {
 public:
  Binder(const Parsed& formula, const ContextIndex& context, Binding* binding)
      : context_(context),
        language_(context_.language()),
        rules_(*language_.type_rules),
        binding_(*binding),
        tree_(formula.tree()),
        text_{language_, rules_, formula, context_.complete(), *binding},
        defines_(formula.names().form().declares) {}

  void Run() {
    binding_.nodes.resize(tree_.size());
    binding_.scopes.emplace_back();
    if (defines_) DeclareDefinitions();
    for (NodeIndex node = 0; node < tree_.size(); ++node) {
      binding_.nodes[node].scope = scope_;
      ValueType type = TypeOf(node);
      if (type.sort == ValueType::kFunction && !IsCallee(node)) {
        text_.Report(MeaningFault::kUncalled, node);
        type = kErrorType;
      }
      text_.TypeAt(node) = type;
      const NodeIndex parent = tree_[node].parent;
      if (parent == kNoNode) break;
      if (tree_[parent].kind == Node::kCall) Advance(parent, node);
      if (defines_ && IsFunction(parent) && node == tree_[parent].first_child) {
        scope_ = Open({.fields = type.fields});
      }
    }
    Finish();
  }

 private:
  // A call whose arguments are being walked.
  struct Call {
    const Signature* signature = nullptr;
    const Overload* overload = nullptr;
    uint32_t count = 0;
    uint32_t next = 0;
    uint32_t outer = 0;
    uint32_t rows = 0;  // The scope that its first argument opens, once one needs it.
  };

  bool IsCallee(NodeIndex node) const {
    const NodeIndex parent = tree_[node].parent;
    return parent != kNoNode && tree_[parent].kind == Node::kCall &&
           tree_[parent].first_child == node;
  }

  // A definition with parameters, a result's type and a body.
  bool IsFunction(NodeIndex node) const {
    return tree_[node].kind == Node::kLabelled && tree_[node].parent == tree_.root() &&
           tree_.ChildrenOf(node).size() == 3;
  }

  // The name of a parameter's type, or of a result's.
  bool IsTypeName(NodeIndex node) const {
    const NodeIndex parent = tree_[node].parent;
    if (IsFunction(parent)) return tree_[node].next_sibling != kNoNode;
    const NodeIndex list = tree_[parent].parent;
    return list != kNoNode && tree_[list].parent != kNoNode && IsFunction(tree_[list].parent) &&
           tree_[tree_[list].parent].first_child == list;
  }

  ValueType TypeNamedAt(NodeIndex node) const {
    const TypeSet scalars = ScalarsNamed(language_, text_.NameAt(node));
    return scalars == 0 ? ValueType() : ValueType::Scalar(scalars);
  }

  // They may use one another in any order.
  void DeclareDefinitions() {
    definitions_ = binding_.store.NewFields();
    for (const NodeIndex node : tree_.ChildrenOf(tree_.root())) {
      ValueType type;
      if (IsFunction(node)) {
        const Tree::Children parts = tree_.ChildrenOf(node);
        Callable* callable = binding_.store.NewCallable();
        for (const NodeIndex parameter : tree_.ChildrenOf(parts[0])) {
          callable->parameters.push_back(TypeNamedAt(parameter - 1));
        }
        callable->min_arguments = callable->max_arguments = callable->parameters.size();
        callable->result = TypeNamedAt(parts[1]);
        type = {.sort = ValueType::kFunction, .callable = callable};
      }
      if (tree_[node].kind == Node::kLabelled) definitions_->Add({text_.NameAt(node), type});
    }
  }

  uint32_t Open(RowScope scope) {
    scope.outer = scope_;
    binding_.scopes.push_back(std::move(scope));
    return binding_.scopes.size() - 1;
  }

  ValueType TypeOf(NodeIndex index) {
    const Node& node = tree_[index];
    switch (node.kind) {
      case Node::kLeaf:
        return OfLeaf(index);
      case Node::kMember:
        return node.first_child == kNoNode ? ValueType() : OfMember(index);
      case Node::kPrefix:
      case Node::kPostfix:
        return OfOperator(index, rules_.unaries[text_.TokenAt(index).terminal]);
      case Node::kInfix:
        return OfOperator(index, rules_.infixes[text_.TokenAt(index).terminal]);
      case Node::kCall:
        return node.first_child == kNoNode ? ValueType() : OfCall(index);
      case Node::kValue:
        return OfValue(index);
      case Node::kLabelled:
        if (defines_ && node.parent == tree_.root()) EndDefinition(index);
        break;
      default:
        break;
    }
    return node.first_child == kNoNode ? ValueType() : text_.TypeAt(index - 1);
  }

  void EndDefinition(NodeIndex node) {
    scope_ = 0;
    if (!IsFunction(node)) return definitions_->Add({text_.NameAt(node), text_.TypeAt(node - 1)});
    const ValueType& result = text_.TypeAt(tree_.ChildrenOf(node)[1]);
    text_.Check(node - 1, WantLike(language_, result, Leeway::kConverted));
  }

  ValueType OfLeaf(NodeIndex node) {
    const Token& token = text_.TokenAt(node);
    if (!language_.types[token.type].noun.empty() && token.terminal != language_.syntax.name) {
      return ValueType::Scalar(TypeSet{1} << token.type);
    }
    const bool is_word = language_.terminals[token.terminal].literal;
    if (token.terminal != language_.syntax.name && !is_word) return {};
    if (defines_ && IsTypeName(node)) return TypeNamedAt(node);
    if (IsCallee(node) && token.function < language_.functions.size() &&
        token.function >= kFirstBuiltIn) {
      const Field* own = definitions_ == nullptr ? nullptr : definitions_->Find(text_.NameAt(node));
      return own == nullptr ? ValueType() : own->type;
    }
    std::string name = text_.NameAt(node);
    const Slot* slot = binding_.nodes[node].slot;
    if (slot != nullptr && slot->names_column()) {
      const ValueType& table =
          text_.TypeAt(tree_[tree_[tree_[node].parent].first_child].next_sibling);
      if (slot->role != Slot::kColumnOrText || !table.has_rows() || IsOpen(table.fields) ||
          table.fields->Find(name) != nullptr) {
        return {};
      }
    }
    const bool is_variable = slot != nullptr && slot->role == Slot::kVariable;
    if (is_variable && text_.complete) declared_.insert(name);
    // Brackets around a name reach past every row.
    const bool is_global = is_variable || (IsCallee(node) && token.function != kUnknownFunction) ||
                           tree_[node].tokens.first != tree_[node].token;
    return Resolve(node, std::move(name), is_global ? 0 : scope_);
  }

  ValueType Resolve(NodeIndex node, std::string name, uint32_t from) {
    bool may_be_hidden = false;
    for (uint32_t at = from; at != 0; at = binding_.scopes[at].outer) {
      const RowScope& scope = binding_.scopes[at];
      if (name == (scope.alias.empty() ? rules_.this_record : scope.alias)) {
        if (scope.table != kNoNode && !text_.TypeAt(scope.table).known()) return {};
        return ValueType::Record(scope.has_more ? nullptr : scope.fields);
      }
      may_be_hidden |= scope.has_more;
      if (!scope.alias.empty()) continue;
      if (const Field* field = FindField(scope.fields, name)) {
        return may_be_hidden ? ValueType() : field->type;
      }
      if (IsRetiredColumn(scope.fields, name) && context_.types().globals().Find(name) == nullptr) {
        text_.Retire(MeaningFault::kUnknownName, node, scope.fields, std::move(name));
        return {};
      }
      may_be_hidden |=
          IsOpen(scope.fields) || (scope.fields->wrapped && name == rules_.value_column);
    }
    for (const Fields* among :
         {static_cast<const Fields*>(definitions_), &context_.types().globals()}) {
      if (const Field* field = FindField(among, name))
        return may_be_hidden && !IsCallee(node) ? ValueType() : field->type;
    }
    if (const Field* field = rules_.built_in->globals().Find(name)) return field->type;
    if (may_be_hidden || !text_.complete || IsCallee(node)) {
      binding_.nodes[node].unresolved = true;
      return {};
    }
    text_.Report(MeaningFault::kUnknownName, node, nullptr, std::move(name));
    return kErrorType;
  }

  bool IsRetiredColumn(const Fields* fields, absl::string_view name) const {
    return name == rules_.retired_value_column && !IsOpen(fields) &&
           fields->Find(rules_.value_column) != nullptr;
  }

  ValueType OfMember(NodeIndex node) {
    const ValueType owner = text_.TypeAt(node - 1);
    if (!owner.known()) return owner;
    std::string name = text_.NameAt(node);
    if (owner.sort == ValueType::kScalar || owner.sort == ValueType::kChoice) {
      if (owner.maybe_list) return {};
      text_.Report(MeaningFault::kNoMembers, node, nullptr, std::move(name));
      return kErrorType;
    }
    // In Table[@Column] the table says only whose row is meant.
    const bool of_row = tree_[node].tokens.last != tree_[node].token + 1;
    const bool is_list = owner.sort == ValueType::kTable && !of_row;
    const Field* field = FindField(owner.fields, name);
    if (field != nullptr && !is_list) return field->type;
    if (field != nullptr) {
      Fields* column = binding_.store.NewFields();
      column->Add(*field);
      return ValueType::Table(column);
    }
    if (IsRetiredColumn(owner.fields, name)) {
      text_.Retire(MeaningFault::kUnknownMember, node, owner.fields, std::move(name));
      return {};
    }
    // Without a complete context, a built-in's name may be a variable's or a column's.
    bool may_be_other = owner.sort == ValueType::kEnumeration && !IsSure(node - 1);
    // Older rules gave the value column other names.
    may_be_other |= !text_.complete && FindField(owner.fields, rules_.value_column) != nullptr &&
                    owner.fields->Sole() != nullptr && owner.fields->Like(name).empty();
    if (IsOpen(owner.fields) || may_be_other ||
        (owner.fields->wrapped && name == rules_.value_column) ||
        (owner.control && rules_.common_properties.Find(name) != nullptr)) {
      return is_list && !IsCallee(node) ? ValueType::Table(nullptr) : ValueType();
    }
    text_.Report(MeaningFault::kUnknownMember, node, owner.fields, std::move(name));
    return kErrorType;
  }

  // Whether the name is the context's own, or nothing else could be meant by it.
  bool IsSure(NodeIndex name) const {
    if (context_.types().globals().Find(text_.NameAt(name)) != nullptr) return true;
    for (uint32_t at = scope_; at != 0; at = binding_.scopes[at].outer) {
      if (IsOpen(binding_.scopes[at].fields)) return false;
    }
    return text_.complete;
  }

  ValueType OfOperator(NodeIndex node, const Signature& signature) {
    const Tree::Children operands = tree_.ChildrenOf(node);
    if (signature.overloads.empty() || operands.empty()) return {};
    const Overload* overload =
        ChooseOverload(signature, text_.TypeAt(operands[0]), operands.size());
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

  ValueType OfValue(NodeIndex node) {
    const Tree::Children items = tree_.ChildrenOf(node);
    const Type type = language_.automaton.rules[tree_[node].op].type;
    if (!language_.types[type].noun.empty()) {
      const ValueType scalar = ValueType::Scalar(TypeSet{1} << type);
      for (const NodeIndex item : items) {
        text_.Check(item, WantLike(language_, scalar, Leeway::kConverted));
      }
      return scalar;
    }
    if (language_.types[type].name == "table") return TableOf(text_, items);
    Fields* fields = binding_.store.NewFields();
    for (const NodeIndex item : items) {
      if (tree_[item].kind != Node::kLabelled) return {};
      fields->Add({text_.NameAt(item), text_.TypeAt(item)});
    }
    const Slot* slot = binding_.nodes[node].slot;
    if (slot != nullptr && slot->role == Slot::kVariables && text_.complete) {
      for (const NodeIndex item : items) {
        const std::string name = text_.NameAt(item);
        declared_.insert(name);
        const Field* variable = context_.types().globals().Find(name);
        if (variable != nullptr) text_.CheckStored(item - 1, variable->type, Leeway::kNone);
      }
    }
    return ValueType::Record(fields);
  }

  // After what is called, or an argument: sets up the slot and the scope of the next argument.
  void Advance(NodeIndex call_node, NodeIndex done) {
    if (done == tree_[call_node].first_child) {
      Call& call = calls_.emplace_back();
      call.outer = scope_;
      for (NodeIndex at = tree_[done].next_sibling; at != kNoNode; at = tree_[at].next_sibling)
        ++call.count;
      const FunctionId id = text_.formula.CalleeOf(call_node);
      if (id < rules_.functions.size() && !rules_.functions[id].overloads.empty() &&
          !text_.TypeAt(done).known()) {
        call.signature = &rules_.functions[id];
        call.overload = call.signature->overloads.data();
      }
    } else if (Call& call = calls_.back(); call.next == 1 && call.signature != nullptr) {
      call.overload = ChooseOverload(*call.signature, text_.TypeAt(done), call.count);
      if (call.overload != nullptr)
        binding_.nodes[done].slot = call.overload->SlotAt(0, call.count);
    }

    Call& call = calls_.back();
    scope_ = call.outer;
    const NodeIndex next = tree_[done].next_sibling;
    if (next == kNoNode) return;
    const Slot* slot =
        call.overload == nullptr ? nullptr : call.overload->SlotAt(call.next, call.count);
    binding_.nodes[next].slot = slot;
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

  static bool MayOpenRows(const Call& call) {
    if (call.overload != nullptr) return call.overload->opens_rows;
    return call.signature != nullptr &&
           absl::c_any_of(call.signature->overloads,
                          [](const Overload& each) { return each.opens_rows; });
  }

  ValueType OfCall(NodeIndex node) {
    const Call call = calls_.back();
    calls_.pop_back();
    const Tree::Children arguments = tree_.ArgumentsOf(node);
    const ValueType& callee = text_.TypeAt(tree_[node].first_child);
    if (callee.sort == ValueType::kFunction) return Apply(text_, *callee.callable, node, arguments);
    if (callee.known()) {
      if (text_.complete) text_.Report(MeaningFault::kNotCallable, node);
      return {};
    }
    if (call.signature == nullptr) return callee;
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

  void Forgive(NodeIndex subtree) {
    const auto is_inside = [&](const MeaningFault& fault) {
      return fault.node <= subtree && fault.node + tree_[subtree].size > subtree;
    };
    std::erase_if(binding_.faults, is_inside);
    std::erase_if(binding_.retired, is_inside);
  }

  void Finish() {
    const NodeIndex root = tree_.root();
    const ValueType& expected = context_.types().expected();
    if (!defines_ && tree_[root].first_child != kNoNode && expected.known()) {
      text_.Check(root - 1, WantLike(language_, expected, Leeway::kConverted));
    }
    std::erase_if(binding_.faults, [&](const MeaningFault& fault) {
      return fault.kind == MeaningFault::kUnknownName && declared_.contains(fault.name);
    });
    absl::c_stable_sort(binding_.faults, [&](const MeaningFault& a, const MeaningFault& b) {
      return tree_[a.node].token < tree_[b.node].token;
    });
  }

  const ContextIndex& context_;
  const Language& language_;
  const TypeRules& rules_;
  Binding& binding_;
  const Tree& tree_;
  const BoundText text_;
  const bool defines_;

  uint32_t scope_ = 0;
  absl::InlinedVector<Call, 8> calls_;
  Fields* definitions_ = nullptr;
  absl::flat_hash_set<std::string> declared_;  // Variables that the formula itself sets.
};

}  // namespace

std::unique_ptr<const Binding> Bind(const Parsed& formula, const ContextIndex& context) {
  auto binding = std::make_unique<Binding>();

  Binder(formula, context, binding.get()).Run();
  return binding;
}

}  // namespace lastmile
