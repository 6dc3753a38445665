// What a pack says is doubtful in a valid formula.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/pack/language.h"
#include "engine/pack/pattern.h"
#include "engine/request.h"
#include "re2/re2.h"

namespace lastmile {

struct Predicate;
struct ComputedCheck;

// One item of a check's `where`.
struct Condition {
  const Predicate* predicate = nullptr;
  bool negated = false;
  std::vector<uint8_t> holes = {};  // kUnnamedHole is the whole match.
  uint16_t index = 0;               // A class of hole, a type or a kind of parameter.
  uint32_t number = 0;
  Lazy<RE2> regex = {};
};

struct Check {
  struct Remedy {
    Fix fix;
    float confidence = 0;
    bool safe = false;
  };

  std::string code;
  std::string name;  // "code/name"
  std::string place;
  Severity severity = Severity::kWarning;
  std::string reason;
  Wording message;
  // What fills each of its holes: a hole of the pattern, or what a condition found. The text of
  // each is its name.
  std::vector<Fix::Part> fillings;
  Wording advice;  // What its fixes' edits say.
  std::vector<Example> examples;
  std::vector<std::string> never;
  std::vector<std::string> forms;  // Empty if it holds in all.

  // It is a tree pattern, or else computed.
  std::shared_ptr<const TreePattern> tree;
  uint8_t at = kUnnamedHole;  // What the finding marks and its fixes replace.
  std::vector<Condition> conditions;
  std::vector<Remedy> remedies;
  const ComputedCheck* computed = nullptr;
  std::vector<FunctionId> functions;
};

struct Checks {
  std::vector<Check> all;
  // The tree patterns that can match a call, by its function, and any other node, by its token.
  std::vector<std::vector<uint16_t>> by_function;
  std::vector<std::vector<uint16_t>> by_terminal;
  // For each, tokens that a matching node must hold: something of each sketch.
  std::vector<std::vector<Sketch>> needs;
  std::vector<uint16_t> computed;
};

}  // namespace lastmile
