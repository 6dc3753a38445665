#include "project/apps/control_kinds.h"

#include <climits>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"

namespace lastmile {
namespace {

// Rows of `controls.tsv`.
constexpr char kEveryControl[] = "*";
constexpr char kComponentKind[] = "component";

std::vector<int> NumbersOf(absl::string_view version) {
  std::vector<int> numbers;
  for (const absl::string_view part : absl::StrSplit(version, '.', absl::SkipEmpty())) {
    if (!absl::SimpleAtoi(part, &numbers.emplace_back())) numbers.back() = INT_MAX;
  }
  return numbers;
}

bool IsEvent(absl::string_view property) {
  return property.size() > 2 && property.substr(0, 2) == "On" && absl::ascii_isupper(property[2]);
}

}  // namespace

ControlKind::Use ControlKind::UseOf(absl::string_view property) const {
  const auto found = uses.find(property);
  return found == uses.end() ? kUnknown : found->second;
}

ControlKinds::ControlKinds(const Language& language, const std::vector<const AppFile*>& files)
    : language_(language) {
  for (const ControlFacts& facts : *language.type_rules->controls) {
    by_name_[facts.name] = &facts;
    for (const std::string& id : facts.ids) by_name_[id] = &facts;
    for (const auto& [property, word] : facts.properties) {
      if (all_properties_.Find(property) == nullptr) all_properties_.Add({property, {}});
    }
  }
  for (const AppFile* file : files) {
    for (const ControlFacts& facts : file->templates) templates_[facts.name] = &facts;
  }
}

const ControlFacts* ControlKinds::Find(absl::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

ControlKind& ControlKinds::Of(const AppObject& object) {
  const std::string type = object.role == AppObject::kApp       ? "appinfo"
                           : object.role == AppObject::kScreen  ? "screen"
                           : object.role == AppObject::kControl ? object.type.text
                                                                : "";
  ControlKind*& kind = made_[{type, object.version}];
  if (kind != nullptr) return *kind;
  const ControlFacts* known = Find(type);
  const auto own = templates_.find(known != nullptr ? known->name : type);
  const auto covers = [&](const ControlFacts* facts) {
    return facts != nullptr && !facts->version.empty() &&
           NumbersOf(object.version) <= NumbersOf(facts->version);
  };
  const bool has_own = own != templates_.end() && covers(own->second);
  kind = &Make(known, has_own ? own->second : nullptr, has_own || covers(known));
  return *kind;
}

ControlKind& ControlKinds::OfComponent(const AppObject& component) {
  if (!component.custom) return Of(component);
  ControlKind& kind = Make(Find(kComponentKind), nullptr, Find(kComponentKind) != nullptr);
  for (const CustomProperty& custom : *component.custom) {
    Add(custom.name, custom.type, &kind);
    if (custom.type != "action") kind.uses[custom.name] = ControlKind::kValue;
  }
  return kind;
}

// A template says which properties there are, and the pack what they are for.
ControlKind& ControlKinds::Make(const ControlFacts* known, const ControlFacts* own, bool is_whole) {
  ControlKind& kind = *kinds_.emplace_back(std::make_unique<ControlKind>());
  kind.members.open = !is_whole;
  if (known == nullptr && own == nullptr) return kind;
  kind.members.nearly_whole = true;
  std::map<std::string, std::string> words;
  if (own != nullptr) words.insert(own->properties.begin(), own->properties.end());
  if (known != nullptr) {
    for (const auto& [property, word] : known->properties) {
      if (own == nullptr || words.contains(property)) words[property] = word;
    }
    kind.per_row = known->per_row;
    kind.in_row = known->in_row;
  }
  if (const ControlFacts* common = Find(kEveryControl))
    words.insert(common->properties.begin(), common->properties.end());
  for (const auto& [property, word] : words) Add(property, word, &kind);
  kind.members.main = own != nullptr && !own->main.empty() ? own->main
                      : known != nullptr                   ? known->main
                                                           : "";
  return kind;
}

void ControlKinds::Add(const std::string& property, const std::string& word,
                       ControlKind* kind) const {
  ValueType type;
  const ControlKind::Use use = word == "action" || IsEvent(property) ? ControlKind::kAction
                               : word == "source"                    ? ControlKind::kSource
                               : word == "row"                       ? ControlKind::kRow
                               : word == "rows"                      ? ControlKind::kRows
                               : word.empty()                        ? ControlKind::kUnknown
                                                                     : ControlKind::kValue;
  if (use == ControlKind::kValue) {
    const Field* enumeration = language_.type_rules->built_in->globals().Find(word);
    if (const TypeSet scalars = ScalarsNamed(language_, word)) {
      type = ValueType::Scalar(scalars);
    } else if (enumeration != nullptr && !ListFields(enumeration->type.fields, 1).empty()) {
      type = enumeration->type.fields->List(1)[0]->type;
    }
  }
  if (use == ControlKind::kSource) kind->source = property;
  kind->uses[property] = use;
  kind->members.Add({property, type});
}

std::string ControlKinds::TypeMeantBy(const std::string& type, bool is_old) const {
  if (Find(type) != nullptr || templates_.contains(type)) return "";
  std::vector<std::string> types;
  for (const ControlFacts& facts : *language_.type_rules->controls) {
    if (is_old) types.push_back(facts.name);
    if (!is_old) types.insert(types.end(), facts.ids.begin(), facts.ids.end());
  }
  const Speller speller(std::move(types));
  const std::vector<Speller::Match> like = speller.Like(type, Speller::kSlips);
  // Studio itself has spelt some of them in two ways, as CheckBox and Checkbox.
  return like.empty() || like[0].distance != 1 || !like[0].plain ? "" : std::string(like[0].name);
}

}  // namespace lastmile
