// The objects of all an app's files, and the names that each of its formulas can see.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "project/apps/control_kinds.h"

namespace lastmile {

// An object in its place among the others.
struct PlacedObject {
  ValueType AsValue() const {
    return {.sort = ValueType::kRecord, .control = true, .fields = members};
  }

  const AppObject* object = nullptr;
  size_t file = 0;
  PlacedObject* parent = nullptr;
  PlacedObject* top = nullptr;        // Its screen or component, or whatever stands in their place.
  PlacedObject* holder = nullptr;     // The nearest above it that has rows.
  PlacedObject* component = nullptr;  // Of an instance, if it is known.
  bool may_be_in_rows = false;        // Of something nearer than its holder.
  ControlKind* kind = nullptr;
  Fields* members = nullptr;               // Its kind's, unless it has rows.
  const PlacedObject* namesake = nullptr;  // An earlier one, where there may be only one.

  // Of a top: its variables, and in a component its controls.
  Fields* names = nullptr;
  bool may_have_more_names = false;

  // Of one that has rows.
  std::vector<const PlacedObject*> held = {};
  ValueType row = {};
  std::string row_name = {};
};

// It is filled by the constructor and by InferTypes. After that any thread may read it. The
// language and the files must outlive it.
class App {
 public:
  // Whose property a site is.
  struct Use {
    // As "Button1.OnSelect".
    std::string Place() const { return object->object->name.text + "." + property->name.text; }

    PlacedObject* object = nullptr;
    const AppProperty* property = nullptr;
  };

  App(const Language& language, std::vector<const AppFile*> files, bool lacks_files);

  // Null where nothing tells which names hold.
  std::shared_ptr<const Surroundings> SurroundingsOf(size_t file, size_t site) const;
  // All the names, without scopes or types. Against these a formula's syntax is repaired.
  Context Names() const;

  absl::Span<const PlacedObject> ObjectsOf(size_t file) const;
  // Where a variable lives that is set in a formula of this top.
  Fields* HomeOfVariables(const PlacedObject& top) const;
  // Once all its variables are known.
  void CountTags();
  bool IsData(absl::string_view name) const { return data_.Find(name) != nullptr; }

  const Language& language;
  const std::vector<const AppFile*> files;
  ControlKinds kinds;
  std::vector<PlacedObject> objects;   // By file.
  std::vector<std::vector<Use>> uses;  // By file and site.
  Surroundings::Extent extent = Surroundings::kSome;
  bool is_package = false;
  std::vector<std::vector<Problem>> problems;  // By file: those of its variables.

  TypeStore store;
  Fields* const shared = store.NewFields();  // Screens, collections and definitions.
  Fields* const globals =
      store.NewFields();  // What a component may be kept from: controls and variables.

 private:
  void Place(size_t file);
  void GiveKinds();
  void Name(PlacedObject* placed);
  Surroundings::Extent ExtentOfSources() const;
  bool IsOfThisApp(const AppFile& references) const;
  void AddData(const AppFile& file);
  std::vector<const Fields*> AllNames() const;
  bool IsCopy(const Use& use) const;
  void AddRows(const Use& use, Surroundings* around) const;

  std::deque<SymbolTypes> data_types_;
  Fields data_;
  Fields tags_;
  OlderRules allows_;
  absl::flat_hash_map<std::pair<const Fields*, std::string>, const PlacedObject*> named_;
};

}  // namespace lastmile
