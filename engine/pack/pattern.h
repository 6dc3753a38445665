// The patterns that a pack's rules declare, with holes or as regular expressions, and their fixes.
#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/lazy.h"
#include "engine/pack/grammar/automaton.h"
#include "re2/re2.h"

namespace lastmile {

using FunctionId = uint16_t;
inline constexpr FunctionId kNoFunction = 0;
inline constexpr FunctionId kUnknownFunction = 1;
inline constexpr FunctionId kFirstBuiltIn = 2;

// A bit for each of Language::tags.
using TagSet = uint64_t;
inline constexpr size_t kMaxTags = 64;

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
    std::string text = {};  // Plain text, or a separator as en-US writes it.
    uint16_t index = 0;     // The function, hole or group. For kRepeat, the hole that is counted.
  };

  std::vector<Part> parts;
};

// A regular expression and what to write in its place.
struct Substitution {
  static constexpr int kMaxGroups = 9;

  // The pattern as group 1, then what must follow it.
  Lazy<RE2> trigger;
  // The two apart, for a rule that is offered at every end.
  Lazy<RE2> body;
  Lazy<RE2> follower;
  std::vector<Fix::Part> replacement;
};

}  // namespace lastmile
