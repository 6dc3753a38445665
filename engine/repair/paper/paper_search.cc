#include "engine/repair/paper/paper_search.h"

#include <algorithm>
#include <queue>
#include <tuple>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "engine/repair/search/candidates.h"

namespace lastmile {
namespace {

constexpr float kEditCost = 1;
// More ties than this are of no use to the ranker or the author.
constexpr size_t kMostPaths = 64;

// Where this departs from the paper: Algorithm 2 fills a list before Algorithm 1 goes
// on, but here its states wait in the same queue. The repairs and their order by cost
// are the same, and dearer ones are never built unless they are needed.
class Searcher {
 public:
  Searcher(Budget& budget, Lattice& lattice, float cost_cap, const std::vector<uint32_t>& suspects)
      : budget_(budget), lattice_(lattice), suspects_(suspects), cost_cap_(cost_cap) {}

  // Algorithm 1.
  std::vector<Path> Run(size_t count) {
    trace_.push_back({parser_.Start()});
    Push({});
    while (!queue_.empty() && paths_.size() < kMostPaths && !budget_.spent()) {
      const Item item = queue_.top();
      queue_.pop();
      if (!paths_.empty() && item.cost > paths_.back().cost &&
          (paths_.size() >= count || item.cost > paths_.front().cost + kEditCost)) {
        break;
      }
      Parse(item);
    }
    return std::move(paths_);
  }

 private:
  // A parser state, linked to the one before it: the paper's trace.
  struct State {
    Frame frame;
    NodeId node = Lattice::kFirstNode;
    uint32_t parent = 0;
    Change change = {};
    bool after_reliable = false;
    float cost = 0;
    uint64_t tokens_hash = 0;
  };

  struct Item {
    float cost = 0;
    uint32_t order = 0;
    uint32_t state = 0;
    // Tokens that start before this offset are the paper's T_tgt, and may be edited.
    uint32_t window_end = 0;
    float local_cost = 0;

    bool operator<(const Item& other) const {
      return std::tie(cost, order) > std::tie(other.cost, other.order);
    }
  };

  bool IsUnreliable(Terminal terminal) const {
    return language_.terminals[terminal].unreliable_in_paper;
  }

  void Push(Item item) {
    item.cost = trace_[item.state].cost;
    item.order = pushed_++;
    queue_.push(item);
  }

  uint32_t Extend(uint32_t parent, const Frame& frame, NodeId node, const Change& change,
                  std::optional<uint64_t> token) {
    const State& before = trace_[parent];
    const bool reliable = change.kind == Change::kRewrite ||
                          (change.kind == Change::kNone && !IsUnreliable(frame.previous));
    trace_.push_back({frame, node, parent, change, reliable, before.cost + change.cost,
                      token ? MixHash(before.tokens_hash, *token) : before.tokens_hash});
    return trace_.size() - 1;
  }

  // Follows the plain tokens, and queues every branch on the way.
  void Parse(Item item) {
    while (budget_.Spend(1)) {
      const State state = trace_[item.state];
      const Lattice::Node node = lattice_.node(state.node);
      const bool in_window = node.token.span.start < item.window_end;
      if (!in_window) item.window_end = 0;
      if (!seen_.insert(MixHash(MixHash(state.tokens_hash, state.node), item.window_end)).second)
        return;

      ApplyTransformers(item, state);
      if (in_window) {
        EnumerateEdits(item, state, node);
      } else if (absl::c_linear_search(suspects_, node.token.span.start)) {
        Backtrack(item.state);
      }
      Frame frame = state.frame;
      if (parser_.Advance(node.token, &frame) != Fault::kNone) {
        if (!in_window) Backtrack(item.state);
        return;
      }
      if (node.token.terminal == kEnd) return Accept(item.state);
      item.state = Extend(item.state, frame, node.next, {}, node.token.terminal);
    }
  }

  void ApplyTransformers(Item item, const State& state) {
    const uint32_t from = item.state;
    for (Lattice::Offer& offer : lattice_.OffersAt(state.node)) {
      if (state.cost + offer.least_cost > cost_cap_) continue;
      for (const Lattice::Edge* edge : lattice_.EdgesOf(state.node, offer, state.frame)) {
        Frame frame = state.frame;
        const auto parses = [&](const Token& token) {
          return parser_.Advance(token, &frame) == Fault::kNone;
        };
        // The paper counts edits, so no rule is cheaper than one.
        const float cost = std::max(edge->cost, kEditCost);
        if (state.cost + cost > cost_cap_ || !absl::c_all_of(edge->tokens, parses)) continue;
        uint64_t name = edge->edits[0].span.start;
        for (const Edit& edit : edge->edits) name = HashText(edit.replacement, name);
        item.state =
            Extend(from, frame, edge->to, {Change::kRewrite, kEnd, state.node, cost, edge}, name);
        Push(item);
      }
    }
  }

  // The first reliable token from `node` on.
  const Token& NextReliable(NodeId node) const {
    while (IsUnreliable(lattice_.node(node).token.terminal)) node = lattice_.node(node).next;
    return lattice_.node(node).token;
  }

  // Algorithm 2 starts from the state just after the d-th reliable token back.
  void Backtrack(uint32_t error_state) {
    uint32_t state = error_state;
    for (uint32_t depth = language_.limits.backtrack_depth; state != 0;
         state = trace_[state].parent) {
      if (trace_[state].after_reliable && --depth == 0) break;
    }
    if (trace_[state].cost + kEditCost > cost_cap_) return;
    Push({.state = state, .window_end = NextReliable(trace_[error_state].node).span.start + 1});
  }

  // T-Non-Terminal: the next reliable token must be in FirstReliable or FollowReliable.
  bool CanReach(const Frame& frame, const Token& reliable) const {
    const Lookahead& sets = language_.reliable_lookahead;
    const auto has = [&](Terminal terminal) {
      return sets.first[frame.state][terminal] ||
             (sets.can_end[frame.state] &&
              sets.follow[language_.automaton.states[frame.state].rule][terminal]);
    };
    // A rewrite may yet turn a token that the grammar never takes into one that it does.
    return has(reliable.terminal) ||
           (language_.syntax.space != kNoTerminal && has(language_.syntax.space)) ||
           reliable.terminal == kStray ||
           !language_.terminals[reliable.terminal].fault.code.empty();
  }

  bool EndsArgument(Terminal terminal) const {
    return terminal == kEnd || terminal == language_.syntax.list ||
           language_.terminals[terminal].nesting < 0;
  }

  // A trailing terminator is valid, but a repair that adds one is only another with noise.
  // In the paper an empty argument does not count towards a function's arity. Were it offered, it
  // would mend any call that is short of one, and the localizer would never be asked.
  bool EndsNothing(Terminal added, const State& state, const Token& next) const {
    return EndsArgument(next.terminal) &&
           (language_.terminals[added].terminator ||
            (added == language_.syntax.list && parser_.InCall(state.frame)));
  }

  void EnumerateEdits(Item item, const State& state, const Lattice::Node& node) {
    item.local_cost += kEditCost;
    if (item.local_cost > language_.limits.paper_local_cost || state.cost + kEditCost > cost_cap_)
      return;
    const uint32_t from = item.state;
    const Token& reliable = NextReliable(state.node);
    const auto offer = [&](Change::Kind kind, Terminal terminal, const Frame& frame, NodeId to) {
      if (!CanReach(frame, reliable)) return;
      item.state =
          Extend(from, frame, to, {kind, terminal, state.node, kEditCost},
                 kind == Change::kRemove ? std::nullopt : std::optional<uint64_t>(terminal));
      budget_.Spend(1);
      Push(item);
    };
    const Terminal typed = node.token.terminal;
    if (IsUnreliable(typed) && setting_.IsEnabled(kDeleteRule)) {
      offer(Change::kRemove, typed, SkipToken(state.frame, node.token, language_), node.next);
    }
    for (const Terminal terminal : language_.insertable) {
      Frame frame = state.frame;
      if (terminal == typed || !IsUnreliable(terminal) ||
          parser_.Advance(MakeToken(language_, terminal), &frame) != Fault::kNone) {
        continue;
      }
      if (setting_.IsEnabled(kInsertRule) && !EndsNothing(terminal, state, node.token) &&
          !IsInsideCallHead(state.frame, node.token, language_)) {
        offer(Change::kInsert, terminal, frame, state.node);
      }
      if (IsUnreliable(typed) && setting_.IsEnabled(kReplaceRule) &&
          !EndsNothing(terminal, state, lattice_.node(node.next).token)) {
        offer(Change::kReplace, terminal, frame, node.next);
      }
    }
  }

  void Accept(uint32_t state) {
    if (!accepted_.insert(trace_[state].tokens_hash).second) return;
    Path& path = paths_.emplace_back(Path{{}, trace_[state].cost, trace_[state].cost});
    for (; state != 0; state = trace_[state].parent) {
      const State& at = trace_[state];
      if (at.change.kind != Change::kNone)
        path.steps.push_back({at.change, trace_[at.parent].frame});
    }
    std::reverse(path.steps.begin(), path.steps.end());
  }

  Budget& budget_;
  Lattice& lattice_;
  const Setting& setting_ = lattice_.setting();
  const Language& language_ = setting_.language();
  const std::vector<uint32_t>& suspects_;
  const float cost_cap_;
  Parser parser_{language_, setting_.names(), {false, setting_.request().use_strategies}};
  std::vector<State> trace_;
  std::priority_queue<Item> queue_;
  uint32_t pushed_ = 0;
  absl::flat_hash_set<uint64_t> seen_;
  absl::flat_hash_set<uint64_t> accepted_;
  std::vector<Path> paths_;
};

// Where an offset of the typed formula is after the edits.
uint32_t Moved(const Edits& edits, uint32_t offset) {
  uint32_t moved = offset;
  for (const Edit& edit : edits) {
    if (edit.span.end <= offset) moved += edit.replacement.size() - edit.span.size();
  }
  return moved;
}

}  // namespace

std::vector<Found> SearchAsPaper(Budget& budget, const LocalPrior& prior, const Formula& typed,
                                 size_t count, const std::vector<uint32_t>& suspects) {
  // Enough that the ranker sees every tie of a usual formula.
  constexpr size_t kMostVerified = 24;
  Drafts drafts(budget, typed);
  std::deque<Lattice> lattices;
  Candidates candidates(budget, prior, typed, std::max(count, kMostVerified),
                        std::numeric_limits<float>::infinity());
  for (size_t i = 0; i < drafts.size(); ++i) {
    const Draft& draft = drafts[i];
    if (draft.formula.valid()) {
      candidates.Offer({&draft, nullptr, {}, draft.cost()});
      continue;
    }
    for (const Proposal& proposal : ProposeForMeaning(budget, draft.formula))
      drafts.Add(draft, proposal);
    std::vector<uint32_t> moved = suspects;
    for (uint32_t& offset : moved) offset = Moved(draft.edits, offset);
    Lattice& lattice = lattices.emplace_back(budget, draft.formula);
    const float cap = typed.setting().cost_cap() - draft.edit_cost;
    for (Path& path : Searcher(budget, lattice, cap, moved).Run(count)) {
      const float score = draft.cost() + path.cost;
      candidates.Offer({&draft, &lattice, std::move(path), score});
    }
  }
  return candidates.Take();
}

}  // namespace lastmile
