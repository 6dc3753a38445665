// What a project of records knows of the place where one of its formulas stands.
#pragma once

#include <optional>
#include <vector>

#include "engine/semantics/types/value_type.h"

namespace lastmile {

// The forms that a language's older rules allow. Each is a fault where it is false.
struct OlderRules {
  bool bare_members = true;
  bool quoted_columns = true;
  bool retired_column = true;
  bool controls_as_values = true;
};

// It takes the place of a context's types. All that it points to must outlive it.
struct Surroundings {
  // How many of the names that exist are listed.
  enum Extent : uint8_t {
    kSome,        // An unknown name is a fault only if it is a slip for a known one,
    kAllButData,  // or if it is used as no table, service or image can be,
    kAll,         // or always.
  };

  Fields names;
  // Those of the controls around it, whose columns may stand bare. Null is a row of unknown ones.
  std::vector<const Fields*> rows;
  // What any kind of control has.
  const Fields* properties = nullptr;
  // Those that several of the author's names start with, as TagOf gives them.
  const Fields* tags = nullptr;
  ValueType expected;
  std::optional<bool> side_effects;
  Extent extent = kSome;
  OlderRules allows;
};

}  // namespace lastmile
