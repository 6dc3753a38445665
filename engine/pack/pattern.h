// Patterns with holes, and the fixes that they fill, as a pack's rules declare them.
#pragma once

#include <bitset>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/pack/function_id.h"
#include "engine/pack/grammar/automaton.h"

namespace lastmile {

// What one token must be. Only the fields that are set count.
struct TokenTest {
  Terminal terminal = kNoTerminal;
  std::string text = {};
  FunctionId function = kNoFunction;  // Fits in place of the text, whatever the locale calls it.
  TagSet tags = 0;
};

// Tokens that touch, as "+=" is two.
using PatternWord = std::vector<TokenTest>;

// A summary of some tokens, which rules most patterns out at a glance.
using Sketch = std::bitset<256>;

struct HoleClass {
  std::string name;
  std::vector<PatternWord> one_of = {};
  std::vector<PatternWord> stops = {};
  std::vector<PatternWord> needs = {};
  bool separators = false;
  bool operand = false;
};

inline constexpr uint8_t kUnnamedHole = 255;

// A program for a backtracking matcher.
struct TokenPattern {
  struct Step {
    enum Kind : uint8_t {
      kWord,
      kHole,
      kTry,   // Goes on, and to `target` if that fails.
      kJump,  // To `target`.
      kEnd,   // What follows is looked at, and left as it is.
    };

    Kind kind = kWord;
    PatternWord word = {};
    uint8_t hole = kUnnamedHole;
    uint16_t hole_class = 0;
    uint16_t target = 0;
  };

  std::vector<Step> steps;
  std::vector<Sketch> needs;  // A formula that matches has something of each.
};

struct Fix {
  struct Part {
    enum Kind : uint8_t {
      kText,
      kSeparator,
      kDecimal,
      kFunction,
      kHole,
      kGroup,
      kRepeat,
      kEndRepeat
    };

    Kind kind = kText;
    std::string text = {};
    uint16_t index = 0;  // The function or the hole. For kRepeat, the hole that is counted.
  };

  std::vector<Part> parts;
};

}  // namespace lastmile
