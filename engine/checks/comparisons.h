// What one comparison with a literal says about another of the same thing.
#pragma once

#include <optional>
#include <string>

#include "engine/semantics/formula.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/patterns/holes.h"

namespace lastmile {

struct Comparison {
  enum Side : uint8_t { kBelow = 1, kAt = 2, kAbove = 4 };

  static std::optional<Comparison> At(const Formula& formula, NodeIndex node);
  Comparison Negated() const;
  bool is_order() const { return ((holds & kBelow) == 0) != ((holds & kAbove) == 0); }

  TokenRange tested;
  uint8_t holds = 0;  // The sides of the literal on which it is true.
  std::optional<double> number;
  std::string text;
};

// Whether no value passes both.
bool Exclude(const Formula& formula, const Comparison& a, const Comparison& b);

}  // namespace lastmile
