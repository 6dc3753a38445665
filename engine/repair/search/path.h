// What a search finds: the changes along one way through the lattice.
#pragma once

#include <cmath>
#include <vector>

#include "engine/repair/search/lattice.h"

namespace lastmile {

struct Change {
  enum Kind : uint8_t { kNone, kInsert, kRemove, kReplace, kRewrite };

  Kind kind = kNone;
  Terminal terminal = kEnd;  // The one put in, or else the one removed.
  NodeId node = 0;
  float cost = 0;
  const Lattice::Edge* edge = nullptr;
  bool guess = false;

  // Equal for the same slip in like places. Zero for one that cannot become a habit.
  uint16_t slip = 0;
  float full_cost = 0;  // What the slip costs the first time.
};

// The last two sorts of slip on the way to a state, and how often each was made.
class Habits {
 public:
  size_t Count(uint16_t slip) const {
    return slip == slips_[0] ? counts_[0] : slip == slips_[1] ? counts_[1] : 0;
  }
  bool empty() const { return slips_[0] == 0; }
  // Whether one of them changed this terminal.
  bool Concern(Terminal terminal) const {
    return terminal == terminals_[0] || terminal == terminals_[1];
  }

  void Add(const Change& change) {
    const uint16_t slip = change.slip;
    if (slip == 0) return;
    const auto count = static_cast<uint8_t>(std::min<size_t>(Count(slip) + 1, 2));
    if (slip != slips_[0]) {
      slips_ = {slip, slips_[0]};
      terminals_ = {change.terminal, terminals_[0]};
      counts_[1] = counts_[0];
    }
    counts_[0] = count;
  }

 private:
  std::array<uint16_t, 2> slips_ = {};
  std::array<Terminal, 2> terminals_ = {kNoTerminal, kNoTerminal};
  std::array<uint8_t, 2> counts_ = {};
};

struct Path {
  struct Step {
    Change change;
    Frame before;
  };

  std::vector<Step> steps;  // Left to right.
  float cost = 0;
  float score = 0;  // The cost with the weighted prior. Less is better.
};

// Nothing is inserted between a name and the bracket that touches it. That would mend any
// fault of a call by undoing the call.
inline bool IsInsideCallHead(const Frame& frame, const Token& next, const Language& language) {
  return frame.previous == language.syntax.name && next.terminal == language.syntax.call &&
         !next.spaced;
}

// The frame after a token is deleted.
inline Frame SkipToken(Frame frame, const Token& token, const Language& language) {
  if (token.spaced && language.syntax.space != kNoTerminal) frame.flags |= Frame::kAfterSpace;
  return frame;
}

// A path's changes as edits. All else stays as the author typed it.
Edits Render(const Lattice& lattice, const Path& path);

// Costs are sums of a pack's short decimals, and are shown as such.
inline double RoundCost(float cost) {
  constexpr double kSteps = 1000;
  return std::round(static_cast<double>(cost) * kSteps) / kSteps;
}

}  // namespace lastmile
