#include "engine/checks/computed.h"

namespace lastmile {

const ComputedCheck* FindComputedCheck(absl::string_view name) {
  static constexpr ComputedCheck kAll[] = {
      {"unreachable-branch", FindUnreachableBranches},
      {"shortened-function", FindShortenedFunctions},
      {"macro-or-slip", FindMacrosOrSlips},
      {"missing-prefix", FindMissingPrefixes},
      {"retired-form", FindRetiredForms, true},
      {"bare-member", FindBareMembers, true},
      {"misspelt-local", FindMisspeltLocals},
      {"out-of-scope", FindLocalsOutOfScope},
      {"column-without-row", FindColumnsWithoutRow},
  };
  for (const ComputedCheck& check : kAll) {
    if (check.name == name) return &check;
  }
  return nullptr;
}

}  // namespace lastmile
