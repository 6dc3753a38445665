// Where each token stands among the brackets, whether or not the formula parses.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "engine/syntax/lexer.h"

namespace lastmile {

inline constexpr uint32_t kNoToken = ~uint32_t{0};

// The tokens [first, last).
struct TokenRange {
  uint32_t first = 0;
  uint32_t last = 0;

  bool empty() const { return first == last; }
  Span In(absl::Span<const Token> tokens) const {
    const uint32_t start = tokens[first].span.start;
    return {start, empty() ? start : tokens[last - 1].span.end};
  }
};

// A closer pairs with the nearest opener that is still open, of whatever sort. An opener stands
// outside its own pair, and a closer inside.
class BracketIndex {
 public:
  struct Place {
    uint32_t partner = kNoToken;
    uint32_t opener = kNoToken;  // Of the innermost brackets around it.
    uint32_t depth = 0;
    uint32_t argument = 0;            // Counts the list separators before it in those brackets.
    FunctionId callee = kNoFunction;  // If those brackets are a call's.
  };

  BracketIndex(const Language& language, absl::Span<const Token> tokens);

  const Place& operator[](size_t token) const { return places_[token]; }
  // The last opener that nothing closes, or kNoToken.
  uint32_t unclosed() const { return unclosed_; }
  // What stands between the separators of an opener's brackets. Nothing if it is not closed.
  std::vector<TokenRange> Arguments(uint32_t opener) const;

 private:
  std::vector<Place> places_;
  uint32_t unclosed_ = kNoToken;
};

}  // namespace lastmile
