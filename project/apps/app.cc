#include "project/apps/app.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "engine/semantics/families/strays.h"

namespace lastmile {
namespace {

constexpr char kThisItem[] = "ThisItem";
// Studio nests far fewer.
constexpr size_t kMostRowsAround = 8;

bool IsTop(const AppObject& object) {
  return object.role != AppObject::kControl && object.role != AppObject::kInstance;
}

// As one that is not known may, or a code component with items.
bool MayHaveRows(const PlacedObject& placed) {
  const Fields& members = placed.kind->members;
  return placed.object->role == AppObject::kControl && placed.kind->source.empty() &&
         (!members.nearly_whole || members.Find("Items") != nullptr);
}

const CustomProperty* CustomOf(const PlacedObject& placed, absl::string_view property) {
  const PlacedObject& owner = placed.component != nullptr ? *placed.component : placed;
  if (!owner.object->custom) return nullptr;
  const auto found = absl::c_find_if(
      *owner.object->custom, [&](const CustomProperty& custom) { return custom.name == property; });
  return found == owner.object->custom->end() ? nullptr : &*found;
}

}  // namespace

App::App(const Language& language, std::vector<const AppFile*> all_files, bool lacks_files)
    : language(language),
      files(std::move(all_files)),
      kinds(language, files),
      uses(files.size()),
      problems(files.size()) {
  // They point to one another.
  size_t count = 0;
  for (const AppFile* file : files) count += file->objects.size();
  objects.reserve(count);
  for (size_t file = 0; file < files.size(); ++file) {
    uses[file].resize(files[file]->sites.size());
    if (files[file]->origin != AppFile::kReferences) Place(file);
  }
  GiveKinds();
  for (PlacedObject& placed : objects) Name(&placed);

  bool lists_data = false;
  bool lists_media = false;
  for (const AppFile* file : files) {
    if (!IsOfThisApp(*file)) continue;
    AddData(*file);
    lists_data |= file->lists_data;
    lists_media |= file->lists_media;
    is_package |= file->origin == AppFile::kPackage;
    if (file->origin == AppFile::kPackage) allows_ = file->allows;
  }
  if (lacks_files) return;
  extent = is_package && !files[0]->may_hide_names ? Surroundings::kAllButData : ExtentOfSources();
  const bool has_all =
      absl::c_all_of(files, [](const AppFile* file) { return file->unread.empty(); });
  if (extent == Surroundings::kAllButData && lists_data && lists_media && has_all)
    extent = Surroundings::kAll;
}

void App::Place(size_t file) {
  const size_t first = objects.size();
  for (const AppObject& object : files[file]->objects) {
    PlacedObject& placed = objects.emplace_back(PlacedObject{&object, file});
    placed.parent = object.parent ? &objects[first + *object.parent] : nullptr;
    placed.top = placed.parent != nullptr ? placed.parent->top : &placed;
    if (placed.parent == nullptr) placed.names = store.NewFields();
    for (const AppProperty& property : object.properties) {
      if (property.site) uses[file][*property.site] = {&placed, &property};
    }
  }
}

void App::GiveKinds() {
  absl::flat_hash_map<absl::string_view, PlacedObject*> components;
  for (PlacedObject& placed : objects) {
    if (placed.object->role != AppObject::kComponent) continue;
    placed.kind = &kinds.OfComponent(*placed.object);
    const auto [entry, is_new] = components.try_emplace(placed.object->type.text, &placed);
    if (!is_new) entry->second = nullptr;
  }
  for (PlacedObject& placed : objects) {
    const AppObject& object = *placed.object;
    const bool is_old = files[placed.file]->origin == AppFile::kOldSource;
    if (const auto own = components.find(object.type.text);
        own != components.end() &&
        (object.role == AppObject::kInstance || (is_old && object.role == AppObject::kControl)))
      placed.component = own->second;
    if (placed.component != nullptr) placed.kind = placed.component->kind;
    if (placed.kind == nullptr) placed.kind = &kinds.Of(object);
    placed.members = &placed.kind->members;
    // What Studio has saved exists, whatever a template says.
    for (const AppProperty& property : object.properties) {
      if (files[placed.file]->origin == AppFile::kPackage &&
          placed.members->Find(property.name.text) == nullptr)
        placed.members->Add({property.name.text, {}});
    }
    // A loose control may be pasted into a gallery.
    placed.may_be_in_rows = !IsTop(object);
    if (PlacedObject* parent = placed.parent) {
      const bool has_rows = !parent->kind->source.empty();
      placed.holder = has_rows ? parent : parent->holder;
      placed.may_be_in_rows = !has_rows && (parent->may_be_in_rows || MayHaveRows(*parent));
    }
    if (placed.holder != nullptr) placed.holder->held.push_back(&placed);
    if (placed.kind->source.empty()) continue;
    placed.members = store.NewFields();
    placed.members->AddBase(&placed.kind->members);
    placed.members->main = placed.kind->members.main;
    for (const auto& [property, use] : placed.kind->uses) {
      if (use == ControlKind::kRow) placed.members->Add({property, ValueType::Record(nullptr)});
      if (use == ControlKind::kRows) placed.members->Add({property, ValueType::Table(nullptr)});
    }
    placed.row = ValueType::Record(nullptr);
  }
}

void App::Name(PlacedObject* placed) {
  const AppObject& top = *placed->top->object;
  Fields* home = top.role == AppObject::kComponent ? placed->top->names
                 : IsTop(*placed->object)          ? shared
                                                   : globals;
  const std::string& name = placed->object->name.text;
  const auto [earlier, is_new] = named_.try_emplace({home, name}, placed);
  if (is_new) return home->Add({name, placed->AsValue()});
  home->Retype(name, {});
  if (IsTop(top)) placed->namesake = earlier->second;
}

// A folder may also hold some screens of an app, or those of several.
Surroundings::Extent App::ExtentOfSources() const {
  absl::flat_hash_set<absl::string_view> tops;
  bool has_app = false;
  bool has_screen = false;
  for (const PlacedObject& placed : objects) {
    if (placed.parent != nullptr || !IsTop(*placed.object)) continue;
    if (!tops.insert(placed.object->name.text).second) return Surroundings::kSome;
    has_app |= placed.object->role == AppObject::kApp;
    has_screen |= placed.object->role == AppObject::kScreen;
  }
  const auto is_whole = [&](const AppFile* file) {
    return file->origin == AppFile::kReferences ||
           (!file->may_hide_names && absl::c_all_of(file->listed, [&](const std::string& name) {
             return tops.contains(name);
           }));
  };
  return has_app && has_screen && absl::c_all_of(files, is_whole) ? Surroundings::kAllButData
                                                                  : Surroundings::kSome;
}

// A package that lies beside sources may be another app's.
bool App::IsOfThisApp(const AppFile& references) const {
  return references.origin != AppFile::kReferences || references.objects.empty() ||
         absl::c_any_of(references.objects, [&](const AppObject& object) {
           return object.role == AppObject::kScreen && named_.contains({shared, object.name.text});
         });
}

void App::AddData(const AppFile& file) {
  if (file.names.symbols.empty()) return;
  Context context{file.names.symbols, /*complete=*/true};
  const Fields& own =
      data_types_.emplace_back(language, context, language.type_rules->built_in.get()).globals();
  for (const Field* field : own.List(SIZE_MAX, /*with_aliases=*/true)) data_.Add(*field);
}

absl::Span<const PlacedObject> App::ObjectsOf(size_t file) const {
  const auto first =
      absl::c_partition_point(objects, [&](const PlacedObject& each) { return each.file < file; });
  const bool has_any = first != objects.end() && first->file == file;
  return {objects.data() + (first - objects.begin()), has_any ? files[file]->objects.size() : 0};
}

Fields* App::HomeOfVariables(const PlacedObject& top) const {
  return top.object->role == AppObject::kComponent && !top.object->sees_app ? top.names : globals;
}

bool App::IsCopy(const Use& use) const {
  const PlacedObject& component = *use.object->component;
  const std::string& formula =
      files[use.object->file]->sites[use.property->site.value_or(0)].formula;
  return absl::c_any_of(component.object->properties, [&](const AppProperty& own) {
    return own.name.text == use.property->name.text && own.site &&
           files[component.file]->sites[*own.site].formula == formula;
  });
}

std::shared_ptr<const Surroundings> App::SurroundingsOf(size_t file, size_t site) const {
  const Use& use = uses[file][site];
  // As in "Items.Value", which names one of the rows' columns.
  if (use.object == nullptr || absl::StrContains(use.property->name.text, '.')) return nullptr;
  const PlacedObject& placed = *use.object;
  const PlacedObject& top = *placed.top;
  const std::string& property = use.property->name.text;
  // A package gives each instance a copy of its component's own formulas.
  if (is_package && placed.object->role == AppObject::kInstance &&
      (placed.component == nullptr || IsCopy(use)))
    return nullptr;
  auto around = std::make_shared<Surroundings>();
  around->properties = &kinds.all_properties();
  around->tags = &tags_;
  around->allows = allows_;
  const bool is_plain = top.object->role != AppObject::kComponent || top.object->custom ||
                        files[file]->origin == AppFile::kOldSource;
  if (IsTop(*top.object) && is_plain && !top.may_have_more_names) around->extent = extent;

  Fields& names = around->names;
  names.AddBase(top.names);
  if (HomeOfVariables(top) == globals) names.AddBase(globals);
  names.AddBase(shared);
  names.AddBase(&data_);
  // A copy may be of an older formula.
  if (is_package && placed.component != nullptr) names.AddBase(placed.component->names);
  names.Add({"Self", placed.AsValue()});
  if (placed.parent != nullptr) names.Add({"Parent", placed.parent->AsValue()});
  AddRows(use, around.get());
  const CustomProperty* custom = CustomOf(placed, property);
  for (size_t i = 0; custom != nullptr && i < custom->parameters.size(); ++i)
    names.Add({custom->parameters[i], {}});

  const ControlKind::Use purpose = placed.kind->UseOf(property);
  if (purpose != ControlKind::kUnknown) around->side_effects = purpose == ControlKind::kAction;
  // A component's own formula settles what its property gives.
  if (purpose == ControlKind::kValue && (custom == nullptr || placed.component != nullptr)) {
    const ValueType& type = placed.kind->members.Find(property)->type;
    if (type.sort == ValueType::kScalar) around->expected = type;
  }
  if (purpose == ControlKind::kSource) around->expected = ValueType::Table(nullptr);
  return around;
}

void App::AddRows(const Use& use, Surroundings* around) const {
  const PlacedObject& placed = *use.object;
  const bool sees_own = absl::c_linear_search(placed.kind->per_row, use.property->name.text);
  for (const PlacedObject* holder = sees_own ? &placed : placed.holder;
       holder != nullptr && around->rows.size() < kMostRowsAround; holder = holder->holder) {
    const bool is_named = !holder->row_name.empty();
    if (is_named && around->names.Find(holder->row_name) == nullptr)
      around->names.Add({holder->row_name, holder->row});
    if (around->rows.empty()) {
      for (const char* word : {kThisItem, language.type_rules->this_record.c_str()})
        around->names.Add({word, holder->row});
    }
    around->rows.push_back(holder->row.known() ? holder->row.fields : nullptr);
  }
  if (sees_own || (!placed.may_be_in_rows && !(MayHaveRows(placed) && around->rows.empty())))
    return;
  around->names.Add({kThisItem, {}});
  around->rows.push_back(nullptr);
}

void App::CountTags() {
  absl::flat_hash_map<absl::string_view, int> counts;
  for (const Fields* names : AllNames()) {
    for (const Field* field : names->List(SIZE_MAX)) {
      const absl::string_view tag = TagOf(field->name);
      if (!tag.empty() && ++counts[tag] == 2) tags_.Add({std::string(tag), {}});
    }
  }
}

std::vector<const Fields*> App::AllNames() const {
  std::vector<const Fields*> all = {shared, globals};
  for (const PlacedObject& placed : objects) {
    if (placed.names != nullptr) all.push_back(placed.names);
  }
  return all;
}

Context App::Names() const {
  Context context;
  absl::flat_hash_set<absl::string_view> seen;
  const auto add_all = [&](const Fields* names) {
    for (const Field* field : names->List(SIZE_MAX, /*with_aliases=*/true)) {
      if (!seen.insert(field->name).second) continue;
      const bool is_function = field->type.sort == ValueType::kFunction;
      context.symbols.push_back({field->name, is_function ? Symbol::kFunction : Symbol::kVariable});
    }
  };
  absl::c_for_each(AllNames(), add_all);
  add_all(&data_);
  // A column may be called as a keyword or a function is, but for its letter case.
  for (const Field* table : data_.List(SIZE_MAX)) {
    if (table->type.sort == ValueType::kTable && table->type.fields != nullptr)
      add_all(table->type.fields);
  }
  return context;
}

}  // namespace lastmile
