// Matches token patterns, in text that need not parse.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "engine/budget.h"
#include "engine/syntax/patterns/holes.h"

namespace lastmile {

// Holes take as much as they can, and jump over brackets, so depth costs nothing. For one thread.
class TokenMatcher {
 public:
  // Both must outlive the matcher.
  TokenMatcher(Budget& budget, const Parsed& formula);

  const PatternText& text() const { return text_; }

  // False if the pattern matches nowhere in the formula.
  bool MayMatch(const TokenPattern& pattern) const;
  std::optional<PatternMatch> MatchAt(const TokenPattern& pattern, uint32_t first);

 private:
  // Where to go on if the way that is being tried fails.
  struct Choice {
    uint32_t step;
    uint32_t at;
    uint32_t end;
    uint32_t captures;
    std::optional<Capture> capture;
  };

  bool Follow(const TokenPattern& pattern, Choice choice, PatternMatch* match);

  Budget& budget_;
  PatternText text_;
  Sketch sketch_;
  std::vector<Choice> choices_;
  std::vector<uint32_t> ends_;
  absl::flat_hash_set<std::pair<uint32_t, uint32_t>> tried_;  // A hole's step, and its start.
};

}  // namespace lastmile
