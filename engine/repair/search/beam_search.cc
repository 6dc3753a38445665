#include "engine/repair/search/beam_search.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "absl/algorithm/container.h"

namespace lastmile {
namespace {

constexpr size_t kNarrowestBeam = 4;
// About how many states a gap makes for each one that it keeps.
constexpr size_t kStatesPerKept = 3;
// So that sums of floats do not miss a bound that they should meet.
constexpr float kRounding = 1e-4F;

float CostOfUncalling(const Language& language, const Frame& frame, const Token& next) {
  const bool is_bad_call =
      (frame.flags & Frame::kBadIfCalled) != 0 && next.terminal == language.syntax.call;
  return is_bad_call ? kUncallingCost : 0;
}

float InsertionCost(const TerminalInfo& info, bool is_cheap) {
  return is_cheap ? std::min(info.end_cost, info.insert_cost) : info.insert_cost;
}

// What one such token, left unbalanced, adds to what a state owes.
float BracketDebt(const Language& language, const TerminalInfo& info) {
  return info.nesting == 0 ? 0 : language.least_bracket_cost[info.bracket];
}

// The search priced each slip by the best way to its state, which a runner-up may not have come.
void PriceHabits(Path* path) {
  absl::flat_hash_map<uint16_t, size_t> made;
  for (Path::Step& step : path->steps) {
    Change& change = step.change;
    if (change.slip == 0) continue;
    const float excess = RepeatedCost(change.full_cost, made[change.slip]++) - change.cost;
    change.cost += excess;
    path->cost += excess;
    path->score += excess;
  }
}

}  // namespace

BeamSearch::BeamSearch(const Setting& setting, Budget& budget, const LocalPrior& prior,
                       Filter filter)
    : setting_(setting),
      budget_(budget),
      language_(setting.language()),
      prior_(prior),
      prior_weight_(setting.request().use_prior ? language_.limits.prior_weight : 0),
      parser_(language_, setting.names(),
              {true, setting.request().use_strategies, filter == kMeaning}) {
  if (!setting.IsEnabled(kInsertRule)) return;
  insertable_.reserve(language_.insertable.size());
  for (const Terminal terminal : language_.insertable) {
    const TerminalInfo& info = language_.terminals[terminal];
    const float cost = InsertionCost(info, info.nesting < 0);
    const float debt = BracketDebt(language_, info);
    insertable_.push_back({MakeToken(language_, terminal), cost - debt, debt});
  }
}

float BeamSearch::OwedAtStart(const Lattice& lattice) const {
  return lattice.Owed(parser_.Start(), lattice.node(Lattice::kFirstNode));
}

std::vector<Path> BeamSearch::Run(Lattice& lattice, float bound, size_t count) {
  const Limits& limits = language_.limits;
  lattice_ = &lattice;
  bound_ = bound + kRounding;
  // A very long formula gets a narrow beam rather than a spent budget.
  const size_t affordable = limits.max_states / (lattice.plain_tokens() * kStatesPerKept);
  width_ = std::min<size_t>(limits.beam_width, std::max(affordable, kNarrowestBeam));
  goal_ = Trellis::kNone;
  waiting_ = 0;
  trellis_.Clear();
  BucketOf(Lattice::kFirstNode)->entries.push_back({0, trellis_.AddStart(parser_.Start()), 0});

  Bucket wave;
  while (waiting_ > 0) {
    Bucket* last = &buckets_[--waiting_];
    std::swap(*last,
              *std::min_element(buckets_.data(), last + 1, [](const Bucket& a, const Bucket& b) {
                return a.offset < b.offset;
              }));
    std::swap(wave, *last);
    const size_t before = trellis_.size();
    SearchGap(wave.node, &wave);
    if (!budget_.Spend(trellis_.size() - before)) return {};
  }
  if (goal_ == Trellis::kNone) return {};
  std::vector<Path> paths = trellis_.BestPaths(goal_, count, bound_);
  // The prior may have crowded the cheapest way out of those.
  const float least = trellis_[goal_].cost + kRounding;
  if (absl::c_none_of(paths, [least](const Path& path) { return path.cost <= least; }))
    absl::c_move(trellis_.BestPaths(goal_, 1, least), std::back_inserter(paths));
  for (Path& path : paths) PriceHabits(&path);
  std::erase_if(paths, [this](const Path& path) { return path.cost > bound_; });
  return paths;
}

// A slip that the way here has made before, in a like place, costs less. Brackets are left out:
// several of them are lost together, and not from habit.
Change BeamSearch::Priced(const Origin& from, Change change, uint64_t sort) const {
  const Frame& frame = from.state.frame;
  if (change.kind != Change::kRewrite) {
    const TerminalInfo& info = language_.terminals[change.terminal];
    const bool is_loose = frame.parent == 0 && !info.terminator && change.kind != Change::kReplace;
    if (info.nesting != 0 || is_loose || change.guess || from.inserted) return change;
    const Function& function = setting_.names().function(frame.function);
    sort = MixHash(
        MixHash(MixHash(0, sort), frame.scope * 256 + change.terminal),
        frame.function * 256 + (parser_.InCall(frame) ? function.ParameterAt(frame.argument) : 0));
  }
  change.slip = MixHash(sort, change.kind) | 1;
  change.full_cost = change.cost;
  change.cost = RepeatedCost(change.cost, from.state.habits.Count(change.slip));
  return change;
}

// Most changes are turned down, and most states have no habit that could make one cheaper.
float BeamSearch::PriceOf(const Origin& from, const Change& change, uint64_t sort) const {
  return from.state.habits.empty() ? change.cost : Priced(from, change, sort).cost;
}

float BeamSearch::NatsOf(const Origin& from, Terminal next) const {
  if (!from.row) from.row = prior_.PlaceOf(from.state.frame).terminals;
  return (*from.row)[next];
}

// States arrive in the first wave. Each later wave has made one more insertion here.
void BeamSearch::SearchGap(NodeId id, Bucket* wave) {
  const Lattice::Node node = lattice_->node(id);
  std::vector<Lattice::Offer>& offers = lattice_->OffersAt(id);
  float best = std::numeric_limits<float>::infinity();
  for (bool inserted = false; !wave->entries.empty(); inserted = true) {
    Prune(node, &best, wave);
    next_wave_.entries.clear();
    for (const Bucket::Entry& entry : wave->entries) {
      const Origin from{entry.state, trellis_[entry.state], entry.owed, inserted};
      TakeToken(from, node);
      if (!offers.empty()) TakeRewrites(from, id, offers);
      // Deleting after an insertion gives what the other order gives.
      if (!inserted) RemoveOrReplace(from, id, node);
      Insert(from, id, node, &next_wave_);
    }
    std::swap(wave->entries, next_wave_.entries);
  }
}

// The cheapest states stay, however the prior dislikes them, as one may be the only way on.
void BeamSearch::Prune(const Lattice::Node& node, float* best, Bucket* bucket) const {
  std::vector<Bucket::Entry>& entries = bucket->entries;
  Bucket::Entry* cheapest = entries.data();
  for (Bucket::Entry& entry : entries) {
    const Trellis::State& state = trellis_[entry.state];
    entry.owed = lattice_->Owed(state.frame, node);
    const float owed = entry.owed + CostOfUncalling(language_, state.frame, node.token);
    entry.promise = state.score + owed;
    entry.price = state.cost + owed;
    *best = std::min(*best, entry.promise);
    if (std::tie(entry.price, entry.promise) < std::tie(cheapest->price, cheapest->promise))
      cheapest = &entry;
  }
  cheapest->promise = *best;
  const float least = cheapest->price + kRounding;
  std::erase_if(entries, [&](const Bucket::Entry& e) {
    return e.promise > *best + kBeamMargin && e.price > least;
  });
  if (entries.size() <= width_) return;
  std::nth_element(entries.begin(), entries.begin() + static_cast<ptrdiff_t>(width_), entries.end(),
                   [](const Bucket::Entry& a, const Bucket::Entry& b) {
                     return std::tie(a.promise, a.state) < std::tie(b.promise, b.state);
                   });
  entries.resize(width_);
}

// Each of these steps has one caller, and most end early, when a call would cost more than they do.
[[gnu::always_inline]] inline void BeamSearch::TakeToken(const Origin& from,
                                                         const Lattice::Node& node) {
  Frame frame = from.state.frame;
  if (!parser_.MayAccept(frame, node.token) ||
      parser_.Advance(node.token, &frame) != Fault::kNone) {
    return;
  }
  const float nats = NatsOf(from, node.token.terminal) + node.hidden_cost +
                     prior_.WordCost(from.state.frame, node.token);
  if (node.token.terminal != kEnd) {
    Arrive(from, frame, {}, nats, BucketOf(node.next));
    return;
  }
  if (goal_ == Trellis::kNone) goal_ = trellis_.AddState(frame);
  trellis_.AddArc(from.id, goal_, {}, from.state.score + prior_weight_ * nats);
}

[[gnu::always_inline]] inline void BeamSearch::TakeRewrites(const Origin& from, NodeId id,
                                                            std::vector<Lattice::Offer>& offers) {
  for (Lattice::Offer& offer : offers) {
    if (offer.expanded && offer.edges.empty()) continue;
    if (offer.rewrite != nullptr && offer.rewrite->after.any() &&
        !offer.rewrite->after[from.state.frame.previous])
      continue;
    const bool is_habit = offer.rewrite != nullptr && !offer.rewrite->guess;
    const uint64_t sort = is_habit ? offer.rewrite - language_.rewrites.data() : 0;
    const Change least{Change::kRewrite, kEnd, id, offer.least_cost};
    if (from.state.cost + (is_habit ? PriceOf(from, least, sort) : least.cost) > bound_) continue;
    for (const Lattice::Edge* edge : lattice_->EdgesOf(id, offer, from.state.frame)) {
      Frame frame = from.state.frame;
      float nats = edge->hidden_cost - edge->credit;
      const bool parses =
          std::all_of(edge->tokens.begin(), edge->tokens.end(), [&](const Token& token) {
            if (!parser_.MayAccept(frame, token)) return false;
            nats += prior_.PlaceOf(frame).terminals[token.terminal] + prior_.WordCost(frame, token);
            return parser_.Advance(token, &frame) == Fault::kNone;
          });
      if (!parses) continue;
      Change change{Change::kRewrite, kEnd, id, edge->cost, edge, edge->guess};
      if (is_habit) change = Priced(from, change, sort);
      if (CanAfford(from, change.cost, frame, lattice_->node(edge->to)))
        Arrive(from, frame, change, nats, BucketOf(edge->to));
    }
  }
}

[[gnu::always_inline]] inline void BeamSearch::RemoveOrReplace(const Origin& from, NodeId id,
                                                               const Lattice::Node& node) {
  const Terminal typed = node.token.terminal;
  const TerminalInfo& info = language_.terminals[typed];
  const Lattice::Node& next = lattice_->node(node.next);
  // Of a run of equal tokens only the first few are deleted, as any others give the same.
  if (info.remove_cost > 0 && from.state.frame.previous != typed &&
      setting_.IsEnabled(kDeleteRule)) {
    const bool is_last = info.nesting < 0 ? node.at_end : next.token.terminal == kEnd;
    const float cost = (is_last ? std::min(info.end_cost, info.remove_cost) : info.remove_cost) +
                       CostOfUncalling(language_, from.state.frame, node.token);
    const Frame frame = SkipToken(from.state.frame, node.token, language_);
    const bool guess = info.drops && next.token.terminal != typed;
    const Change change{Change::kRemove, typed, id, cost, nullptr, guess};
    if (CanAfford(from, PriceOf(from, change, 0), frame, next))
      Arrive(from, frame, Priced(from, change, 0), 0, BucketOf(node.next));
  }
  if (info.confusions.empty() || !setting_.IsEnabled(kReplaceRule)) return;
  for (const auto& [meant, cost, guess] : info.confusions) {
    const Change change{Change::kReplace, meant, id, cost, nullptr, guess};
    const float price = PriceOf(from, change, typed);
    if (from.state.cost + price > bound_) continue;
    Token token = MakeToken(language_, meant);
    token.spaced = node.token.spaced;
    Frame frame = from.state.frame;
    if (parser_.MayAccept(frame, token) && parser_.Advance(token, &frame) == Fault::kNone &&
        CanAfford(from, price, frame, next)) {
      Arrive(from, frame, Priced(from, change, typed), NatsOf(from, meant), BucketOf(node.next));
    }
  }
}

[[gnu::always_inline]] inline void BeamSearch::Insert(const Origin& from, NodeId id,
                                                      const Lattice::Node& node,
                                                      Bucket* next_wave) {
  const Frame& before = from.state.frame;
  const float spare = bound_ - from.state.cost - from.owed;
  if (spare < 0 || insertable_.empty() || IsInsideCallHead(before, node.token, language_)) return;
  for (const uint8_t index : language_.insertable_at[before.state]) {
    const auto& [token, least_price, own_debt] = insertable_[index];
    const Terminal terminal = token.terminal;
    const bool may_be_habit = from.state.habits.Concern(terminal);
    if (least_price > spare && !may_be_habit) continue;
    // Inserting after an equal token gives the same.
    if (terminal == node.token.terminal) continue;
    const TerminalInfo& info = language_.terminals[terminal];
    const float cost =
        InsertionCost(info, info.nesting < 0 && IsUsualPlaceToClose(from, terminal, node));
    const int imbalance = before.open[info.bracket] - node.unopened[info.bracket];
    const float debt = imbalance * info.nesting < 0 ? -own_debt : own_debt;
    if (cost + debt > spare && !may_be_habit) continue;
    // Calling an unknown name would hide that it is unknown. So would calling any with nothing.
    if (terminal == language_.syntax.call && before.callee == kUnknownFunction &&
        (before.flags & Frame::kBadUnlessCalled) != 0)
      continue;
    if (from.inserted && before.previous == language_.syntax.call &&
        before.function == kUnknownFunction)
      continue;
    const bool leaves_gap = LeavesAGap(from, terminal, node.token);
    const float full_cost = cost + (leaves_gap ? kEmptinessCost : 0);
    const Change change{Change::kInsert, terminal, id,
                        full_cost,       nullptr,  leaves_gap || info.invents};
    const float price = (may_be_habit ? Priced(from, change, 0).cost : full_cost) + debt;
    if (price > spare) continue;

    Frame frame = before;
    if (parser_.Advance(token, &frame) != Fault::kNone) continue;
    const bool may_lead_on = parser_.MayAccept(frame, node.token) || info.nesting < 0 ||
                             spare - price >= kLeastFurtherCost || node.bad_tokens > 0;
    if (may_lead_on)
      Arrive(from, frame, Priced(from, change, 0), NatsOf(from, terminal), next_wave);
  }
}

// People leave closers out where something larger ends, and several at a time.
bool BeamSearch::IsUsualPlaceToClose(const Origin& from, Terminal closer,
                                     const Lattice::Node& node) const {
  const Terminal previous = from.state.frame.previous;
  const bool before_other_closer = language_.terminals[node.token.terminal].nesting < 0;
  return (node.at_end && !language_.terminals[previous].terminator) || before_other_closer ||
         (from.inserted && previous == closer);
}

[[gnu::always_inline]] inline bool BeamSearch::LeavesAGap(const Origin& from, Terminal inserted,
                                                          const Token& next) const {
  const Frame& frame = from.state.frame;
  if (inserted == language_.syntax.call && frame.callee == kUnknownFunction) {
    return language_.terminals[next.terminal].nesting < 0;
  }
  if (inserted == language_.syntax.list) {
    return (frame.flags & Frame::kStarted) == 0 || next.terminal == kEnd ||
           language_.terminals[next.terminal].nesting < 0;
  }
  return from.inserted && language_.terminals[inserted].nesting < 0 &&
         language_.terminals[frame.previous].nesting > 0 && !parser_.InCall(frame);
}

bool BeamSearch::CanAfford(const Origin& from, float cost, const Frame& frame,
                           const Lattice::Node& node) const {
  const float paid = from.state.cost + cost;
  return paid <= bound_ && paid + lattice_->Owed(frame, node) <= bound_;
}

void BeamSearch::Arrive(const Origin& from, const Frame& frame, const Change& change, float nats,
                        Bucket* at) {
  const auto hash = static_cast<uint32_t>(frame.Hash());
  auto entry =
      std::find_if(at->entries.begin(), at->entries.end(), [&](const Bucket::Entry& other) {
        return other.hash == hash && trellis_[other.state].frame == frame;
      });
  if (entry == at->entries.end()) {
    at->entries.push_back({hash, trellis_.AddState(frame)});
    entry = at->entries.end() - 1;
  }
  trellis_.AddArc(from.id, entry->state, change,
                  from.state.score + change.cost + prior_weight_ * nats);
}

BeamSearch::Bucket* BeamSearch::BucketOf(NodeId id) {
  for (size_t i = 0; i < waiting_; ++i) {
    if (buckets_[i].node == id) return &buckets_[i];
  }
  if (waiting_ == buckets_.size()) buckets_.emplace_back();
  Bucket& bucket = buckets_[waiting_++];
  bucket.node = id;
  bucket.offset = lattice_->node(id).offset;
  bucket.entries.clear();
  bucket.entries.reserve(width_);
  return &bucket;
}

}  // namespace lastmile
