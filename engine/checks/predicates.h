// The closed set of conditions that a check's `where` may use. docs/languages.md lists them.
#pragma once

#include <string>
#include <vector>

#include "engine/pack/check.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/patterns/holes.h"

namespace lastmile {

struct Question {
  const Formula& formula;
  const Condition& condition;
  NodeIndex a;
  NodeIndex b;
  std::vector<std::string>& groups;  // $1 and up, for the message and the fixes.
};

struct Predicate {
  absl::string_view name;
  // A letter for each argument: a hole, a class of hole, a type, a parameter, a number or a regex.
  absl::string_view arguments;
  bool (*holds)(const Question&);
};

// Null for an unknown name.
const Predicate* FindPredicate(absl::string_view name);

}  // namespace lastmile
