#include "engine/repair/search/trellis.h"

#include <functional>
#include <queue>
#include <tuple>

namespace lastmile {
namespace {

// Paths over the cap are passed over, up to this many for each one wanted.
constexpr size_t kTriesPerPath = 8;

}  // namespace

void Trellis::Clear() {
  constexpr size_t kUsualStates = 512;
  states_.clear();
  arcs_.clear();
  states_.reserve(kUsualStates);
  arcs_.reserve(kUsualStates);
}

StateId Trellis::AddStart(const Frame& frame) {
  states_.push_back({frame});
  return states_.size() - 1;
}

// Walks back from the goal along best arcs. Each arc passed over starts another path,
// whose score is known exactly, so paths come out in order.
std::vector<Path> Trellis::BestPaths(StateId goal, size_t count, float cost_cap) const {
  struct Link {
    uint32_t arc;
    uint32_t next;
  };
  struct Partial {
    float score;
    uint32_t order;  // Breaks ties, so that answers repeat.
    StateId state;
    uint32_t changes;  // A list in `links` of the changes after the state.
    float cost;

    bool operator<(const Partial& other) const {
      return std::tie(score, order) > std::tie(other.score, other.order);
    }
  };
  constexpr size_t kUsualWays = 32;
  std::vector<Link> links;
  links.reserve(kUsualWays);
  const auto extend = [&](Partial partial, uint32_t arc) {
    if (arcs_[arc].change.kind != Change::kNone) {
      links.push_back({arc, partial.changes});
      partial.changes = links.size() - 1;
      partial.cost += arcs_[arc].change.cost;
    }
    partial.state = arcs_[arc].from;
    return partial;
  };

  std::vector<Path> paths;
  paths.reserve(count);
  std::vector<Partial> room;
  room.reserve(kUsualWays);
  std::priority_queue queue(std::less<>(), std::move(room));
  queue.push({states_[goal].score, 0, goal, kNone, 0});
  uint32_t order = 0;
  for (size_t tries = count * kTriesPerPath; tries > 0 && paths.size() < count && !queue.empty();
       --tries) {
    Partial partial = queue.top();
    queue.pop();
    while (states_[partial.state].best_arc != kNone &&
           partial.cost + states_[partial.state].cost <= cost_cap) {
      const State& state = states_[partial.state];
      for (uint32_t arc = state.last_arc; arc != kNone; arc = arcs_[arc].previous_arc) {
        const float loss = arcs_[arc].score - state.score;
        const float least_cost =
            partial.cost + arcs_[arc].change.cost + states_[arcs_[arc].from].cost;
        if (arc == state.best_arc || least_cost > cost_cap) continue;
        Partial other = extend(partial, arc);
        other.score += loss;
        other.order = ++order;
        queue.push(other);
      }
      partial = extend(partial, state.best_arc);
    }
    if (states_[partial.state].best_arc != kNone || partial.cost > cost_cap) continue;
    Path& path = paths.emplace_back(Path{{}, partial.cost, partial.score});
    for (uint32_t link = partial.changes; link != kNone; link = links[link].next) {
      const Arc& arc = arcs_[links[link].arc];
      path.steps.push_back({arc.change, states_[arc.from].frame});
    }
  }
  return paths;
}

}  // namespace lastmile
