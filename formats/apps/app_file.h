// What one file tells of an app: its screens and controls, and what lies outside its formulas.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/semantics/types/surroundings.h"
#include "engine/semantics/types/type_rules.h"
#include "formats/document.h"

namespace lastmile {

// The property that holds an app's named formulas and functions.
inline constexpr char kDefinitionsProperty[] = "Formulas";

// A name, and where a source has it.
struct AppWord {
  std::string text;
  Span span = {};
};

struct AppProperty {
  AppWord name;
  std::optional<uint32_t> site = {};  // None if it is empty.
};

// One that a component's author has added.
struct CustomProperty {
  std::string name;
  std::string type = {};  // A word of `controls.tsv`.
  std::vector<std::string> parameters = {};
};

struct AppObject {
  enum Role : uint8_t { kControl, kApp, kScreen, kComponent, kInstance };

  Role role = kControl;
  AppWord name;
  // Of a control: what its file calls its kind. A component and its instances have the same.
  AppWord type = {};
  std::string version = {};
  std::optional<uint32_t> parent = {};  // An earlier object of the file.
  std::vector<AppProperty> properties = {};
  // Of a component. The older sources do not list them.
  std::optional<std::vector<CustomProperty>> custom = {};
  bool sees_app = false;
};

// Its `names` are those of data sources, services, media and the like.
class AppFile : public Document {
 public:
  enum Origin : uint8_t { kSource, kOldSource, kPackage, kReferences };

  // An error in a word that is no formula. In a source, its span is enough.
  virtual Problem ProblemIn(const AppWord& word, const char* code, Wording message) const;

  Origin origin = kSource;
  std::vector<AppObject> objects;
  std::vector<std::string> listed;  // Screens and components that it says the app has.
  bool may_hide_names = false;      // Some of it could not be read.
  std::vector<ControlFacts> templates;
  std::string unread;  // The name of references that could not be read.
  bool lists_data = false;
  bool lists_media = false;
  OlderRules allows;

 protected:
  void SetOrigin(Origin from);
  uint32_t AddSite(absl::string_view property, std::string formula, std::string place);
};

// Null for a file of any other sort.
inline const AppFile* AsAppFile(const Document& document) {
  return dynamic_cast<const AppFile*>(&document);
}

// A name as a formula writes it, without its quotes.
std::string BareName(const std::string& written);

// The word of `controls.tsv` for what a template or a component calls a type. Empty if it has none.
std::string TypeWordOf(absl::string_view name);

}  // namespace lastmile
