// What a search finds: the changes along one way through the lattice.
#pragma once

#include <vector>

#include "engine/search/lattice.h"

namespace lastmile {

struct Change {
  enum Kind : uint8_t { kNone, kInsert, kRemove, kReplace, kRewrite };

  Kind kind = kNone;
  Terminal terminal = kEnd;  // The one put in, or else the one removed.
  NodeId node = 0;
  float cost = 0;
  const Lattice::Edge* edge = nullptr;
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

}  // namespace lastmile
