// A pattern and what to write in its place, as rules and readings declare them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/lazy.h"
#include "re2/re2.h"

namespace lastmile {

struct Substitution {
  static constexpr int kMaxGroups = 9;

  struct Part {
    enum Kind : uint8_t { kText, kGroup, kSeparator, kDecimal, kFunction };

    Kind kind = kText;
    std::string text = {};  // Plain text, or a separator as en-US writes it.
    uint16_t index = 0;     // The group, or the function.
  };

  // The pattern as group 1, then what must follow it.
  Lazy<RE2> trigger;
  // The two apart, for a rule that is offered at every end.
  Lazy<RE2> body;
  Lazy<RE2> follower;
  std::vector<Part> replacement;
};

}  // namespace lastmile
