#include "absl/container/flat_hash_set.h"
#include "engine/semantics/binder/calls.h"
#include "engine/semantics/families/families.h"

namespace lastmile {
namespace {

class RecordsBinder final : public Binder {
 public:
  using Binder::Binder;

 private:
  void Start() override {
    if (defines_) DeclareDefinitions();
  }

  ValueType TypeOf(NodeIndex index) override {
    const Node& node = tree_[index];
    if (node.kind == Node::kLeaf) return OfLeaf(index);
    if (node.kind == Node::kMember && node.first_child != kNoNode) return OfMember(index);
    if (node.kind == Node::kValue) return OfValue(index);
    if (node.kind == Node::kLabelled && defines_ && node.parent == tree_.root())
      EndDefinition(index);
    return TypeOfLastChild(index);
  }

  void After(NodeIndex node) override {
    const NodeIndex parent = tree_[node].parent;
    if (defines_ && node == tree_[parent].first_child && IsFunction(parent))
      scope_ = Open({.fields = text_.TypeAt(node).fields});
  }

  void Finish() override {
    const NodeIndex root = tree_.root();
    const ValueType& expected = context_.types().expected();
    if (!defines_ && tree_[root].first_child != kNoNode && expected.known())
      text_.Check(root - 1, WantLike(language_, expected, Leeway::kConverted));
    // A variable that the formula sets exists throughout it.
    for (NodeIndex node = 0; node < root && !variables_.empty(); ++node) {
      Meaning& meaning = FactsOf(node).meaning;
      if (meaning == Meaning::kUnknown && variables_.contains(text_.NameAt(node)))
        meaning = Meaning::kLocal;
    }
    std::erase_if(binding_.faults, [&](const MeaningFault& fault) {
      return fault.kind == MeaningFault::kUnknownName && variables_.contains(fault.name);
    });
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

  void EndDefinition(NodeIndex node) {
    if (!IsFunction(node)) return definitions_->Add({text_.NameAt(node), text_.TypeAt(node - 1)});
    const ValueType& result = text_.TypeAt(tree_.ChildrenOf(node)[1]);
    text_.Check(node - 1, WantLike(language_, result, Leeway::kConverted));
  }

  ValueType OfLeaf(NodeIndex node) {
    const Token& token = text_.TokenOf(node);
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
    if (is_variable) variables_.insert(name);
    // Brackets around a name reach past every row.
    const bool is_global = is_variable || (IsCallee(node) && token.function != kUnknownFunction) ||
                           tree_[node].tokens.first != tree_[node].token;
    return Resolve(node, std::move(name), is_global ? 0 : scope_);
  }

  ValueType Resolve(NodeIndex node, std::string name, uint32_t from) {
    bool may_be_hidden = false;
    for (uint32_t at = from; at != 0; at = binding_.scopes[at].outer) {
      const NameScope& scope = binding_.scopes[at];
      FactsOf(node).meaning = Meaning::kLocal;
      if (name == (scope.alias.empty() ? rules_.this_record : scope.alias)) {
        if (scope.table != kNoNode && !text_.TypeAt(scope.table).known()) return {};
        return ValueType::Record(scope.has_more ? nullptr : scope.fields);
      }
      FactsOf(node).meaning = Meaning::kColumn;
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
      FactsOf(node).meaning = among == definitions_ ? Meaning::kLocal : Meaning::kSymbol;
      if (const Field* field = FindField(among, name))
        return may_be_hidden && !IsCallee(node) ? ValueType() : field->type;
    }
    FactsOf(node).meaning = Meaning::kBuiltIn;
    if (const Field* field = rules_.built_in->globals().Find(name)) return field->type;
    FactsOf(node).meaning = Meaning::kUnknown;
    if (may_be_hidden || !text_.complete || IsCallee(node)) return {};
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
    if (slot != nullptr && slot->role == Slot::kVariables) {
      for (const NodeIndex item : items) {
        const std::string name = text_.NameAt(item);
        variables_.insert(name);
        const Field* variable = context_.types().globals().Find(name);
        if (variable != nullptr && text_.complete)
          text_.CheckStored(item - 1, variable->type, Leeway::kNone);
      }
    }
    return ValueType::Record(fields);
  }

  const bool defines_ = formula_.names().form().declares;
  Fields* definitions_ = nullptr;
  absl::flat_hash_set<std::string> variables_;
};

}  // namespace

void BindRecords(const Parsed& formula, const ContextIndex& context, Binding* binding) {
  RecordsBinder(formula, context, binding).Run();
}

}  // namespace lastmile
