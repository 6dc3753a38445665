// The states that a beam search reached, with every way into each.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "engine/repair/search/path.h"

namespace lastmile {

using StateId = uint32_t;

// Equal states are merged, and their histories kept as arcs, so the runners-up cost
// nothing until they are asked for.
class Trellis {
 public:
  static constexpr uint32_t kNone = ~uint32_t{0};

  struct State {
    Frame frame;
    float score = 0;  // Of the best way in.
    float cost = 0;   // Of the cheapest way in, which may be another.
    uint32_t best_arc = kNone;
    uint32_t last_arc = kNone;
    Habits habits = {};  // Of the best way in.
  };

  void Clear();
  const State& operator[](StateId id) const { return states_[id]; }
  size_t size() const { return states_.size(); }

  StateId AddStart(const Frame& frame);
  StateId AddState(const Frame& frame);
  // `from` must have all its own arcs by now. `score` is the total at `to`.
  void AddArc(StateId from, StateId to, const Change& change, float score);

  // The best paths to `goal` whose cost is within the cap, best first.
  std::vector<Path> BestPaths(StateId goal, size_t count, float cost_cap) const;

 private:
  struct Arc {
    Change change;
    StateId from;
    uint32_t previous_arc;  // Into the same state.
    float score;
  };

  std::vector<State> states_;
  std::vector<Arc> arcs_;
};

inline StateId Trellis::AddState(const Frame& frame) {
  constexpr float kUnreached = std::numeric_limits<float>::infinity();
  states_.push_back({frame, kUnreached, kUnreached});
  return states_.size() - 1;
}

inline void Trellis::AddArc(StateId from, StateId to, const Change& change, float score) {
  State& state = states_[to];
  const float cost = states_[from].cost + change.cost;
  if (score > state.score + kHopeless && cost >= state.cost) return;
  arcs_.push_back({change, from, state.last_arc, score});
  state.last_arc = arcs_.size() - 1;
  state.cost = std::min(state.cost, cost);
  if (score < state.score) {
    state.score = score;
    state.best_arc = state.last_arc;
    state.habits = states_[from].habits;
    state.habits.Add(change);
  }
}

}  // namespace lastmile
