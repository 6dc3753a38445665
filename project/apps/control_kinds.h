// What each kind of control in an app has, from the pack and from the app's own templates.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "formats/apps/app_file.h"

namespace lastmile {

struct ControlKind {
  enum Use : uint8_t {
    kUnknown,
    kValue,
    kAction,
    kSource,  // It gives the control its rows.
    kRow,     // One of those.
    kRows,
  };

  Use UseOf(absl::string_view property) const;

  // Open, unless the kind is known in the very version that the app has. Without `nearly_whole`
  // either, nothing is known of it.
  Fields members;
  absl::flat_hash_map<std::string, Use> uses;
  std::string source;                // The property of that use, if there is one.
  std::vector<std::string> per_row;  // Its own properties that see a row.
  std::vector<std::string> in_row;   // What a row has beside its columns.
};

// The language and the files must outlive it.
class ControlKinds {
 public:
  ControlKinds(const Language& language, const std::vector<const AppFile*>& files);

  // For an instance, that of a component whose own properties are not known.
  ControlKind& Of(const AppObject& object);
  // A new one, with the properties that a component's author has added.
  ControlKind& OfComponent(const AppObject& component);

  // What was meant by the type of a control that nothing knows, or "".
  std::string TypeMeantBy(const std::string& type, bool is_old) const;

  const Fields& all_properties() const { return all_properties_; }

 private:
  ControlKind& Make(const ControlFacts* known, const ControlFacts* own, bool is_whole);
  void Add(const std::string& property, const std::string& word, ControlKind* kind) const;
  const ControlFacts* Find(absl::string_view name) const;

  const Language& language_;
  absl::flat_hash_map<std::string, const ControlFacts*> by_name_;  // And by each id.
  absl::flat_hash_map<std::string, const ControlFacts*> templates_;
  std::vector<std::unique_ptr<ControlKind>> kinds_;
  std::map<std::pair<std::string, std::string>, ControlKind*> made_;  // By type and version.
  Fields all_properties_;
};

}  // namespace lastmile
