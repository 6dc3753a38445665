#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "engine/semantics/families/families.h"
#include "engine/semantics/families/strays.h"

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
    const Node& node = tree[index];
    if (node.kind == Node::kLeaf) return OfLeaf(index);
    if (node.kind == Node::kMember && node.first_child != kNoNode) return OfMember(index);
    if (node.kind == Node::kValue) return OfValue(index);
    if (node.kind == Node::kLabelled && defines_ && node.parent == tree.root())
      EndDefinition(index);
    return TypeOfLastChild(index);
  }

  void After(NodeIndex node) override {
    const NodeIndex parent = tree[node].parent;
    if (defines_ && node == tree[parent].first_child && IsFunction(parent))
      scope_ = Open({.fields = TypeAt(node).fields});
  }

  void Finish() override {
    const NodeIndex root = tree.root();
    if (!defines_ && tree[root].first_child != kNoNode && expected.known())
      Check(root - 1, WantLike(language, expected, Leeway::kConverted));
    for (const auto& [node, in_open_rows] : unlisted_) {
      if (IsStrayName(*this, node, in_open_rows))
        Report(MeaningFault::kUnknownName, node, nullptr, NameAt(node));
    }
    // A variable that the formula sets exists throughout it.
    for (NodeIndex node = 0; node < root && !variables_.empty(); ++node) {
      Meaning& meaning = FactsOf(node).meaning;
      if (meaning == Meaning::kUnknown && variables_.contains(NameAt(node)))
        meaning = Meaning::kLocal;
    }
    std::erase_if(binding.faults, [&](const MeaningFault& fault) {
      return fault.kind == MeaningFault::kUnknownName && variables_.contains(fault.name);
    });
  }

  // A definition with parameters, a result's type and a body.
  bool IsFunction(NodeIndex node) const {
    return tree[node].kind == Node::kLabelled && tree[node].parent == tree.root() &&
           tree.ChildrenOf(node).size() == 3;
  }

  // The name of a parameter's type, or of a result's.
  bool IsTypeName(NodeIndex node) const {
    const NodeIndex parent = tree[node].parent;
    if (IsFunction(parent)) return tree[node].next_sibling != kNoNode;
    const NodeIndex list = tree[parent].parent;
    return list != kNoNode && tree[list].parent != kNoNode && IsFunction(tree[list].parent) &&
           tree[tree[list].parent].first_child == list;
  }

  ValueType TypeNamedAt(NodeIndex node) const {
    const TypeSet scalars = ScalarsNamed(language, NameAt(node));
    return scalars == 0 ? ValueType() : ValueType::Scalar(scalars);
  }

  // They may use one another in any order.
  void DeclareDefinitions() {
    binding.definitions = definitions_ = binding.store.NewFields();
    for (const NodeIndex node : tree.ChildrenOf(tree.root())) {
      ValueType type;
      if (IsFunction(node)) {
        const Tree::Children parts = tree.ChildrenOf(node);
        Callable* callable = binding.store.NewCallable();
        for (const NodeIndex parameter : tree.ChildrenOf(parts[0])) {
          callable->parameters.push_back(TypeNamedAt(parameter - 1));
        }
        callable->min_arguments = callable->max_arguments = callable->parameters.size();
        callable->result = TypeNamedAt(parts[1]);
        type = {.sort = ValueType::kFunction, .callable = callable};
      }
      if (tree[node].kind == Node::kLabelled) definitions_->Add({NameAt(node), type});
    }
  }

  void EndDefinition(NodeIndex node) {
    if (!IsFunction(node)) return definitions_->Add({NameAt(node), TypeAt(node - 1)});
    const ValueType& result = TypeAt(tree.ChildrenOf(node)[1]);
    Check(node - 1, WantLike(language, result, Leeway::kConverted));
  }

  ValueType OfLeaf(NodeIndex node) {
    const Token& token = TokenOf(node);
    if (!language.types[token.type].noun.empty() && token.terminal != language.syntax.name) {
      return ValueType::Scalar(TypeSet{1} << token.type);
    }
    const bool is_word = language.terminals[token.terminal].literal;
    if (token.terminal != language.syntax.name && !is_word) return {};
    if (defines_ && IsTypeName(node)) {
      // The author's own types are definitions like any other.
      const bool is_own = definitions_->Find(NameAt(node)) != nullptr;
      FactsOf(node).meaning = is_own ? Meaning::kLocal : Meaning::kType;
      return TypeNamedAt(node);
    }
    if (IsCallee(node) && token.function < language.functions.size() &&
        token.function >= kFirstBuiltIn) {
      const Field* own = definitions_ == nullptr ? nullptr : definitions_->Find(NameAt(node));
      return own == nullptr ? ValueType() : own->type;
    }
    std::string name = NameAt(node);
    const Slot* slot = FactsOf(node).slot;
    if (slot != nullptr && slot->names_column()) {
      const ValueType& table = TypeAt(tree[tree[tree[node].parent].first_child].next_sibling);
      if (slot->role != Slot::kColumnOrText || !table.has_rows() || IsOpen(table.fields) ||
          table.fields->Find(name) != nullptr) {
        return {};
      }
    }
    const bool is_variable = slot != nullptr && slot->role == Slot::kVariable;
    if (is_variable) variables_.insert(name);
    if (around != nullptr && absl::c_linear_search(rules.owners, name)) return OfOwner(node, name);
    // Brackets around a name reach past every row.
    const bool is_global = is_variable || (IsCallee(node) && token.function != kUnknownFunction) ||
                           tree[node].tokens.first != tree[node].token;
    return Resolve(node, std::move(name), is_global ? 0 : scope_);
  }

  // Of the words for a row, a control and its parent, which no column hides.
  ValueType OfOwner(NodeIndex node, const std::string& word) {
    FactsOf(node).meaning = Meaning::kSymbol;
    if (const Field* listed = globals.Find(word)) return listed->type;
    // Only a row may be missing.
    if (word != rules.owners[0]) return {};
    Report(MeaningFault::kUnknownName, node, nullptr, word);
    return kErrorType;
  }

  ValueType Resolve(NodeIndex node, std::string name, uint32_t from) {
    bool may_be_hidden = false;
    const Fields* retired_in = nullptr;
    const Fields* spoiler = nullptr;
    for (uint32_t at = from; at != 0; at = binding.scopes[at].outer) {
      const NameScope& scope = binding.scopes[at];
      FactsOf(node).meaning = Meaning::kLocal;
      if (name == (scope.alias.empty() ? rules.this_record : scope.alias)) {
        if (scope.table != kNoNode && !TypeAt(scope.table).known()) return {};
        return ValueType::Record(scope.has_more ? nullptr : scope.fields);
      }
      FactsOf(node).meaning = Meaning::kColumn;
      may_be_hidden |= scope.has_more;
      if (scope.table != kNoNode && !TypeAt(scope.table).known() && spoiler == nullptr)
        spoiler = TypeAt(scope.table).fields;
      if (!scope.alias.empty()) continue;
      if (const Field* field = FindField(scope.fields, name)) {
        return may_be_hidden ? ValueType() : field->type;
      }
      if (retired_in == nullptr && IsRetiredColumn(scope.fields, name)) retired_in = scope.fields;
      may_be_hidden |=
          IsOpen(scope.fields) || (scope.fields->wrapped && name == rules.value_column);
    }
    // The columns of a control's row are seldom bare, so only a known one hides a name.
    for (size_t i = 0; around != nullptr && i < around->rows.size(); ++i) {
      FactsOf(node).meaning = Meaning::kColumn;
      if (FindField(around->rows[i], name) != nullptr && globals.Find(name) == nullptr) return {};
      may_be_hidden |= FindField(around->rows[i], name) != nullptr && !IsControl(name);
    }
    for (const Fields* among : {static_cast<const Fields*>(definitions_), &globals}) {
      FactsOf(node).meaning = among == definitions_ ? Meaning::kLocal : Meaning::kSymbol;
      if (const Field* field = FindField(among, name))
        return may_be_hidden && !IsCallee(node) ? ValueType() : field->type;
    }
    if (retired_in != nullptr) {
      FactsOf(node).meaning = Meaning::kColumn;
      Retire(&OlderRules::retired_column, MeaningFault::kUnknownName, node, retired_in,
             std::move(name));
      return {};
    }
    FactsOf(node).meaning = Meaning::kBuiltIn;
    if (const Field* field = rules.built_in->globals().Find(name)) return field->type;
    FactsOf(node).meaning = Meaning::kUnknown;
    if (spoiler != nullptr && !IsCallee(node)) {
      Report(MeaningFault::kSpoiled, node, spoiler, std::move(name));
      return kErrorType;
    }
    if (around != nullptr ? !IsSurelyMissing(node, name, may_be_hidden)
                          : may_be_hidden || !complete || IsCallee(node))
      return {};
    Report(MeaningFault::kUnknownName, node, nullptr, std::move(name));
    return kErrorType;
  }

  bool IsControl(absl::string_view name) const {
    const Field* listed = globals.Find(name);
    return listed != nullptr && listed->type.control;
  }

  // If it is not, it may be judged at the end, by what is done with it.
  bool IsSurelyMissing(NodeIndex node, absl::string_view name, bool in_open_rows) {
    const Want want = FactsOf(node).slot != nullptr ? FactsOf(node).slot->want : Want();
    const bool may_be_member = tree[tree[node].parent].kind != Node::kMember && !IsCallee(node) &&
                               (want.shapes == Want::kAnything || want.scalars != 0);
    if (allows.bare_members && may_be_member && rules.bare_members.Find(name) != nullptr)
      return false;
    const bool may_be_column =
        !IsCallee(node) && (in_open_rows || absl::c_any_of(around->rows, IsOpen));
    if (around->extent == Surroundings::kAll && !may_be_column) return true;
    unlisted_.emplace_back(node, in_open_rows);
    return false;
  }

  bool IsRetiredColumn(const Fields* fields, absl::string_view name) const {
    return name == rules.retired_value_column && !IsOpen(fields) &&
           fields->Find(rules.value_column) != nullptr;
  }

  ValueType OfMember(NodeIndex node) {
    const ValueType owner = TypeAt(node - 1);
    if (!owner.known() && owner.fields == nullptr) return owner;
    std::string name = NameAt(node);
    if (!owner.known()) {
      Report(MeaningFault::kSpoiled, node, owner.fields, std::move(name));
      return kErrorType;
    }
    if (owner.sort == ValueType::kScalar || owner.sort == ValueType::kChoice) {
      if (owner.maybe_list) return {};
      Report(MeaningFault::kNoMembers, node, nullptr, std::move(name));
      return kErrorType;
    }
    // In Table[@Column] the table says only whose row is meant.
    const bool of_row = tree[node].tokens.last != tree[node].token + 1;
    const bool is_list = owner.sort == ValueType::kTable && !of_row;
    const Field* field = FindField(owner.fields, name);
    if (field != nullptr && !is_list) return field->type;
    if (field != nullptr) {
      Fields* column = binding.store.NewFields();
      column->Add(*field);
      return ValueType::Table(column);
    }
    if (IsRetiredColumn(owner.fields, name)) {
      Retire(&OlderRules::retired_column, MeaningFault::kUnknownMember, node, owner.fields,
             std::move(name));
      return {};
    }
    // Without a complete context, a built-in's name may be a variable's or a column's.
    bool may_be_other = owner.sort == ValueType::kEnumeration && !IsSure(node - 1);
    // Older rules gave the value column other names.
    may_be_other |= allows.retired_column &&
                    FindField(owner.fields, rules.value_column) != nullptr &&
                    owner.fields->Sole() != nullptr && owner.fields->Like(name).empty();
    const bool is_stray = around != nullptr && owner.fields != nullptr &&
                          IsStrayMember(*owner.fields, name, *around->properties);
    if ((IsOpen(owner.fields) && !is_stray) || may_be_other ||
        (owner.fields->wrapped && name == rules.value_column) ||
        (owner.control && around == nullptr && rules.common_properties.Find(name) != nullptr)) {
      return is_list && !IsCallee(node) ? ValueType::Table(nullptr) : ValueType();
    }
    Report(MeaningFault::kUnknownMember, node, owner.fields, std::move(name));
    return kErrorType;
  }

  // Whether the name is the context's own, or nothing else could be meant by it.
  bool IsSure(NodeIndex name) const {
    if (globals.Find(NameAt(name)) != nullptr) return true;
    for (uint32_t at = scope_; at != 0; at = binding.scopes[at].outer) {
      if (IsOpen(binding.scopes[at].fields)) return false;
    }
    return complete;
  }

  ValueType OfValue(NodeIndex node) {
    const Tree::Children items = tree.ChildrenOf(node);
    const Type type = language.automaton.rules[tree[node].op].type;
    if (!language.types[type].noun.empty()) {
      const ValueType scalar = ValueType::Scalar(TypeSet{1} << type);
      for (const NodeIndex item : items) {
        Check(item, WantLike(language, scalar, Leeway::kConverted));
      }
      return scalar;
    }
    if (language.types[type].name == "table") return TableOf(*this, items);
    Fields* fields = binding.store.NewFields();
    for (const NodeIndex item : items) {
      if (tree[item].kind != Node::kLabelled) return {};
      fields->Add({NameAt(item), TypeAt(item)});
    }
    const Slot* slot = FactsOf(node).slot;
    if (slot != nullptr && slot->role == Slot::kVariables) {
      for (const NodeIndex item : items) {
        const std::string name = NameAt(item);
        variables_.insert(name);
        const Field* variable = globals.Find(name);
        // In a project it may be another screen's, and has its type from all that it is given.
        if (variable != nullptr && complete && around == nullptr)
          CheckStored(item - 1, variable->type, Leeway::kNone);
      }
    }
    return ValueType::Record(fields);
  }

  const bool defines_ = formula.names().form().declares;
  Fields* definitions_ = nullptr;
  absl::flat_hash_set<std::string> variables_;
  std::vector<std::pair<NodeIndex, bool>> unlisted_;  // With whether each is in open rows.
};

}  // namespace

void BindRecords(const Parsed& formula, const ContextIndex& context, const Surroundings* around,
                 Binding* binding) {
  RecordsBinder(formula, context, binding, around).Run();
}

}  // namespace lastmile
