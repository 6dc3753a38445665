#include "engine/semantics/types/type_rules.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace lastmile {

const Slot* Overload::SlotAt(size_t argument, size_t count) const {
  const size_t group = repeat_to - repeat_from;
  if (group == 0 || argument < repeat_from) {
    return argument < slots.size() ? &slots[argument] : nullptr;
  }
  const size_t tail = slots.size() - repeat_to;
  if (tail > 0 && (group == 1 || (count - repeat_from) % group == tail) &&
      argument + tail >= count) {
    return &slots[slots.size() - (count - argument)];
  }
  return &slots[repeat_from + (argument - repeat_from) % group];
}

TypeSet ScalarsNamed(const Language& language, absl::string_view names) {
  TypeSet scalars = 0;
  for (const absl::string_view name : absl::StrSplit(names, '/')) {
    const auto is_it = [name](const std::string& own) { return absl::EqualsIgnoreCase(own, name); };
    const auto found = absl::c_find_if(language.types, [&](const TypeInfo& type) {
      return !type.noun.empty() && (is_it(type.name) || absl::c_any_of(type.other_names, is_it));
    });
    if (found == language.types.end()) return 0;
    scalars |= TypeSet{1} << (found - language.types.begin());
  }
  return scalars;
}

std::vector<std::string> TypeNames(const Language& language) {
  std::vector<std::string> names;
  for (size_t type = kAnyType + 1; language.syntax.typed_names && type < language.types.size();
       ++type) {
    const TypeInfo& info = language.types[type];
    if (language.plain_signatures || !info.noun.empty()) names.push_back(info.name);
  }
  if (!language.plain_signatures) names.insert(names.end(), {"record", "table", "control"});
  return names;
}

}  // namespace lastmile
