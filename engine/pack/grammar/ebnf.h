// Reads `grammar.ebnf`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "engine/text/error_list.h"

namespace lastmile {

// `@name` or `@name:argument`, after a terminal or a rule's name.
struct Annotation {
  std::string name;
  std::string argument;
};

// One step of a rule's body in postfix order, which needs no recursion to walk.
struct EbnfItem {
  enum Kind : uint8_t { kLiteral, kName, kSequence, kChoice, kOptional, kRepeat };

  Kind kind = kName;
  std::string text = {};
  std::vector<Annotation> annotations = {};
  std::string place = {};
};

struct EbnfRule {
  std::string name;
  std::vector<Annotation> annotations;
  std::vector<EbnfItem> body;
  std::string place;
};

// Reading stops at the first fault.
std::vector<EbnfRule> ParseEbnf(absl::string_view text, absl::string_view file, ErrorList* errors);

}  // namespace lastmile
