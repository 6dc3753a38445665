// Mends a value of the wrong type: by a member more or less, a record around it, or a conversion.
#pragma once

#include <string>
#include <vector>

#include "engine/fixers/fixer.h"

namespace lastmile {

// One or two members that lead from a record to a value.
struct MemberPath {
  std::string text;
  float cost;
  bool guess;
};

// `hint` is a name that stands near, such as the other side's.
std::vector<MemberPath> PathsTo(const Fixer& fixer, const ValueType& from, const Want& want,
                                absl::string_view hint = "");

void MendValue(Fixer& fixer, NodeIndex node, const Want& want, float extra = 0);
void MendComparison(Fixer& fixer, NodeIndex comparison);

}  // namespace lastmile
