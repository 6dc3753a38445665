#include "project/apps/inference.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "engine/overseer.h"
#include "engine/semantics/families/families.h"
#include "project/apps/joined_types.h"
#include "project/apps/variables.h"

namespace lastmile {
namespace {

// How many names a type may pass through.
constexpr int kMostRoundsOfTypes = 8;

// A formula from which something has its type.
struct Definer {
  struct Value {
    Variable* variable;
    size_t slot;
    NodeIndex node;  // kNoNode for a definition.
  };

  size_t file;
  size_t site;
  App::Use use;
  Parsed formula;
  std::vector<Value> values = {};
  bool gives_property = false;  // Its control's rows, or a record or table of its component's.
  bool is_stale = true;
};

class Inference {
 public:
  explicit Inference(App* app) : app_(*app) {}

  void Run() {
    for (PlacedObject& placed : app_.objects) {
      if (placed.object->role == AppObject::kScreen) screens_[placed.object->name.text] = &placed;
      if (placed.component != nullptr) instances_[placed.component].push_back(&placed);
    }
    for (size_t file = 0; file < app_.files.size(); ++file) {
      for (size_t site = 0; site < app_.uses[file].size() && !Oversight::Halted(); ++site)
        Read(file, site);
    }
    for (Variable& variable : variables_) {
      // It hides a namesake, but not where that is written as [@name], or collected into.
      const bool hides =
          variable.home != app_.shared && (app_.shared->Find(variable.name) != nullptr ||
                                           (variable.kind == Declaration::kOfScreen &&
                                            app_.globals->Find(variable.name) != nullptr));
      if (hides || in_doubt_.contains(variable.name)) variable.is_known = false;
    }
    app_.CountTags();
    for (int round = 0; round < kMostRoundsOfTypes && BindStale(); ++round) {
      for (Variable& variable : variables_) {
        if (std::exchange(variable.is_stale, false) && variable.is_known)
          Retype(variable.home, variable.name, TypeOf(variable), variable.name);
      }
    }
    CheckVariables(variables_, &app_);
  }

 private:
  bool GivesProperty(const App::Use& use) const {
    if (use.object == nullptr) return false;
    const std::string& name = use.property->name.text;
    const auto& custom = use.object->object->custom;
    return name == use.object->kind->source ||
           (custom && absl::c_any_of(*custom, [&](const CustomProperty& each) {
              return each.name == name && (each.type == "record" || each.type == "table");
            }));
  }

  void Read(size_t file, size_t index) {
    const Site& site = app_.files[file]->sites[index];
    const App::Use& use = app_.uses[file][index];
    const bool defines = absl::string_view(site.form) == definitions_.names().form().name;
    const bool gives_property = GivesProperty(use) && !site.lacks_sign;
    if (app_.files[file]->origin == AppFile::kReferences ||
        (!defines && !gives_property && !MayDeclare(site.formula)))
      return;
    if (site.formula.size() > kMaxFormulaBytes) {
      app_.extent = Surroundings::kSome;
      return;
    }
    Definer definer{file, index, use, Parsed(defines ? definitions_ : expressions_, site.formula)};
    const bool can_bind = definer.formula.well_formed() && !site.may_be_cut &&
                          app_.SurroundingsOf(file, index) != nullptr;
    absl::flat_hash_set<NodeIndex> targets;
    for (const Declaration& made : DeclarationsOf(definer.formula)) {
      targets.insert(made.target);
      Variable* variable = Declare(made, use.object != nullptr ? use.object->top : nullptr);
      if (variable == nullptr) continue;
      variable->is_known &= can_bind && variable->kind == made.kind;
      variable->is_cleared |= made.clears;
      const bool is_defined = made.kind >= Declaration::kDefinition;
      for (const NodeIndex node : is_defined ? std::vector{kNoNode} : made.values) {
        definer.values.push_back({variable, variable->setters.size(), node});
        const Parsed& formula = definer.formula;
        variable->setters.push_back(
            {made.kind, file, index,
             made.target == kNoNode ? Span() : formula.TokenOf(made.target).span,
             node == kNoNode ? Span() : formula.SpanOf(node)});
      }
    }
    definer.gives_property = gives_property;
    if (!can_bind || (definer.values.empty() && !gives_property)) return;
    NoteReads(&definers_.emplace_back(std::move(definer)), targets);
  }

  // Null where that is in doubt.
  Fields* HomeOf(const Declaration& made, PlacedObject* top) {
    if (made.kind >= Declaration::kCollection) return app_.shared;
    if (top == nullptr || !made.is_known) return nullptr;
    if (made.kind == Declaration::kGlobal) {
      // The older sources do not say whether a component has variables of its own.
      const bool may_be_either = top->object->role == AppObject::kComponent && !top->object->custom;
      return may_be_either ? nullptr : app_.HomeOfVariables(*top);
    }
    // Which screen that is may only be known when the app runs.
    const auto screen = screens_.find(made.screen);
    PlacedObject* owner = made.screen.empty()        ? top
                          : screen != screens_.end() ? screen->second
                                                     : nullptr;
    if (owner == nullptr || owner->object->role == AppObject::kControl) return nullptr;
    owner->may_have_more_names |= made.name.empty();
    return owner->names;
  }

  Variable* Declare(const Declaration& made, PlacedObject* top) {
    Fields* home = HomeOf(made, top);
    if (made.name.empty() || (made.kind == Declaration::kCollection && app_.IsData(made.name)))
      return nullptr;
    if (home == nullptr || !made.is_known) {
      in_doubt_.insert(made.name);
      if (app_.shared->Find(made.name) == nullptr) app_.shared->Add({made.name, TypeAtFirst(made)});
      return nullptr;
    }
    Variable*& variable = by_name_[{home, made.name}];
    if (variable != nullptr) return variable;
    variable = &variables_.emplace_back(Variable{home, made.name, made.kind});
    // A control may have the same name.
    variable->is_known = home->Find(made.name) == nullptr;
    home->Add({made.name, TypeAtFirst(made)});
    return variable;
  }

  ValueType TypeAtFirst(const Declaration& made) {
    if (made.kind != Declaration::kFunction) return {};
    return {.sort = ValueType::kFunction, .callable = app_.store.NewCallable()};
  }

  void NoteReads(Definer* definer, const absl::flat_hash_set<NodeIndex>& targets) {
    const Parsed& formula = definer->formula;
    const auto note = [&](const std::string& name) {
      std::vector<Definer*>& readers = readers_[name];
      if (readers.empty() || readers.back() != definer) readers.push_back(definer);
    };
    const PlacedObject& placed = *definer->use.object;
    for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
      if (formula.tree()[node].kind != Node::kLeaf || targets.contains(node)) continue;
      const std::string name = formula.NameAt(node);
      note(name == "Self"                                 ? placed.object->name.text
           : name == "Parent" && placed.parent != nullptr ? placed.parent->object->name.text
                                                          : name);
    }
    if (!definer->gives_property && !placed.kind->per_row.empty()) note(placed.object->name.text);
    if (placed.holder != nullptr) note(placed.holder->object->name.text);
  }

  // False if there was none.
  bool BindStale() {
    bool has_bound = false;
    for (Definer& definer : definers_) {
      if (!std::exchange(definer.is_stale, false) || Oversight::Halted()) continue;
      has_bound = true;
      const auto around = app_.SurroundingsOf(definer.file, definer.site);
      Binding binding;
      BindRecords(definer.formula, no_names_, around.get(), &binding);
      const std::string place = definer.use.Place();
      for (const auto& [variable, slot, node] : definer.values) {
        const Field* defined = FindField(binding.definitions, variable->name);
        variable->setters[slot].type = Kept(node != kNoNode      ? binding.nodes[node].type
                                            : defined != nullptr ? defined->type
                                                                 : ValueType(),
                                            place);
        variable->is_stale = true;
      }
      if (definer.gives_property) GiveProperty(definer, Kept(binding.nodes.back().type, place));
      app_.store.Take(std::move(binding.store));
    }
    return has_bound;
  }

  // Studio also marks what takes a member from the result of a broken formula.
  ValueType Kept(const ValueType& type, const std::string& place) {
    if (type.sort == ValueType::kEnumeration) return {};
    if (type.sort != ValueType::kError || type.fields != nullptr) return type;
    if (app_.extent != Surroundings::kAll) return {};
    Fields* cause = app_.store.NewFields();
    cause->name = place;
    return {.sort = ValueType::kError, .fields = cause};
  }

  ValueType TypeOf(const Variable& variable) {
    std::vector<ValueType> values;
    values.reserve(variable.setters.size());
    for (const Variable::Setter& setter : variable.setters) values.push_back(setter.type);
    const auto is_broken = [](const ValueType& type) { return type.sort == ValueType::kError; };
    if (!values.empty() && absl::c_all_of(values, is_broken)) return values[0];
    if (variable.kind >= Declaration::kDefinition)
      return values.size() == 1 ? values[0] : ValueType();
    if (variable.kind != Declaration::kCollection)
      return Joined(values, app_.extent == Surroundings::kSome, &app_.store);
    std::vector<ValueType> tables;
    for (const ValueType& value : values) {
      const Fields* columns = value.has_rows() && !value.control ? value.fields : nullptr;
      tables.push_back(ValueType::Table(columns));
    }
    if (tables.empty()) tables.push_back(ValueType::Table(nullptr));
    // What is only added to may be a data source.
    const bool is_own = app_.extent == Surroundings::kAll ||
                        (app_.extent == Surroundings::kAllButData && variable.is_cleared);
    return Joined(tables, !is_own, &app_.store);
  }

  void GiveProperty(const Definer& definer, const ValueType& type) {
    PlacedObject& placed = *definer.use.object;
    const std::string& name = placed.object->name.text;
    if (placed.object->role == AppObject::kComponent) {
      // An empty default says nothing of what instances are given.
      const bool is_sound = type.has_rows() && !ListFields(type.fields, 1).empty();
      if (!is_sound || !Retype(placed.members, definer.use.property->name.text, type, name)) return;
      for (const PlacedObject* instance : instances_[&placed]) Wake(instance->object->name.text);
      return;
    }
    const Tree& tree = definer.formula.tree();
    if (tree.root() > 0 && tree[tree.root() - 1].kind == Node::kAlias)
      placed.row_name = definer.formula.NameAt(tree.root() - 1);
    const ValueType row = RowOf(placed, type);
    if (FingerprintOf(std::exchange(placed.row, row)) != FingerprintOf(row)) Wake(name);
    for (const auto& [property, use] : placed.kind->uses) {
      if (use == ControlKind::kRow) placed.members->Retype(property, row);
      if (use == ControlKind::kRows)
        placed.members->Retype(property, row.known() ? ValueType::Table(row.fields) : row);
    }
  }

  ValueType RowOf(const PlacedObject& placed, const ValueType& table) {
    if (table.sort == ValueType::kError) return table;
    if (!table.has_rows() || table.control || table.fields == nullptr)
      return ValueType::Record(nullptr);
    Fields* row = app_.store.NewFields();
    row->AddBase(table.fields);
    // An unknown column may have a control's name.
    if (row->open) return ValueType::Record(row);
    const auto add = [&](const std::string& name, const ValueType& type) {
      if (row->Find(name) == nullptr) row->Add({name, type, /*alias=*/true});
    };
    for (const std::string& name : placed.kind->in_row) add(name, {});
    for (const PlacedObject* held : placed.held) add(held->object->name.text, held->AsValue());
    return ValueType::Record(row);
  }

  // True if that is news to those who read `owner`.
  bool Retype(Fields* home, const std::string& name, const ValueType& type,
              const std::string& owner) {
    const bool is_news = FingerprintOf(home->Find(name)->type) != FingerprintOf(type);
    home->Retype(name, type);
    if (is_news) Wake(owner);
    return is_news;
  }

  void Wake(const std::string& name) {
    for (Definer* reader : readers_[name]) reader->is_stale = true;
  }

  App& app_;
  const ContextIndex no_names_{app_.language, {}};
  const Notation expressions_{no_names_, {}, 0};
  const Notation definitions_{no_names_, {}, app_.language.FindForm("definitions").value_or(0)};
  std::deque<Variable> variables_;
  std::deque<Definer> definers_;
  absl::flat_hash_map<std::pair<const Fields*, std::string>, Variable*> by_name_;
  absl::flat_hash_map<std::string, std::vector<Definer*>> readers_;
  absl::flat_hash_map<std::string, PlacedObject*> screens_;
  absl::flat_hash_map<const PlacedObject*, std::vector<const PlacedObject*>> instances_;
  absl::flat_hash_set<std::string> in_doubt_;  // They may be set anywhere, to anything.
};

}  // namespace

void InferTypes(App* app) { Inference(app).Run(); }

}  // namespace lastmile
