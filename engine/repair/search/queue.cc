#include "engine/repair/search/queue.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <queue>
#include <tuple>

#include "engine/repair/propose/proposers.h"
#include "engine/repair/search/beam_search.h"
#include "engine/repair/search/candidates.h"
#include "engine/repair/search/path.h"

namespace lastmile {
namespace {

// The final score knows more than the beam's, so a few more than were asked for are verified.
constexpr size_t kLeastVerified = 8;
constexpr size_t kSparePaths = 4;
// Of the texts that a draft's slips may have been made in, this many go to the fixers.
constexpr size_t kWellFormedTexts = 3;

class Queue {
 public:
  Queue(Budget& budget, const LocalPrior& prior, const Formula& typed, size_t count)
      : budget_(budget),
        prior_(prior),
        setting_(typed.setting()),
        limits_(typed.language().limits),
        count_(std::max(count, kLeastVerified)),
        drafts_(budget, typed),
        beam_(setting_, budget, prior, BeamSearch::kMeaning),
        candidates_(budget, prior, typed, count_, kScoreMargin) {}

  std::vector<Found> Run() {
    for (size_t i = 0, readings = drafts_.size(); i < readings; ++i) Admit(&drafts_[i], true);
    while (!turns_.empty() && !budget_.spent()) {
      const Turn turn = turns_.top();
      turns_.pop();
      // What costs this much can be neither the repair nor a rival of it.
      if (turn.draft->cost() >= candidates_.Cheapest() + limits_.cost_slack) continue;
      if (turn.work == Turn::kFix) Fix(turn);
      if (turn.work == Turn::kSearch) SearchWider(turn);
      if (turn.work == Turn::kUntangle) Untangle(turn);
    }
    return candidates_.Take();
  }

 private:
  // Work on a draft that is not valid.
  struct Turn {
    enum Work : uint8_t { kFix, kSearch, kUntangle };

    bool operator<(const Turn& other) const {
      return std::tie(due, order) > std::tie(other.due, other.order);
    }

    float due;  // About what a repair that it finds would cost.
    Work work;
    const Draft* draft;
    Lattice*
        lattice;  // Null once the draft's slips have been mended, so that only fixers are left.
    float searched = 0;  // The bound up to which the beam has been through it.
    size_t order = 0;    // Breaks ties, so that answers repeat.
  };

  void Push(Turn turn) {
    turn.order = pushed_++;
    turns_.push(turn);
  }

  void Admit(const Draft* draft, bool may_have_slips) {
    if (draft == nullptr) return;
    const Formula& formula = draft->formula;
    if (formula.valid()) {
      const float weight = setting_.request().use_prior ? limits_.prior_weight : 0;
      return candidates_.Offer(
          {draft, nullptr, {}, draft->cost() + weight * prior_.Surprise(formula, false)});
    }
    Lattice* lattice = may_have_slips ? &lattices_.emplace_back(budget_, formula) : nullptr;
    Push({draft->cost(), Turn::kFix, draft, lattice});
    if (lattice == nullptr) return;
    const float due =
        draft->cost() + std::clamp(beam_.OwedAtStart(*lattice), kLeastFirstGuess, kMostFirstGuess);
    // The beam cannot see a fault that only the binder finds.
    if (formula.fault != Fault::kBinding) Push({due, Turn::kSearch, draft, lattice});
    Push({due + kBoundStep, Turn::kUntangle, draft, lattice});
  }

  void Fix(const Turn& turn) {
    for (const Proposal& proposal : ProposeForMeaning(budget_, turn.draft->formula))
      Admit(drafts_.Add(*turn.draft, proposal), turn.lattice != nullptr);
  }

  // Most formulas need one cheap edit, so the bound on cost starts low, and rises until the
  // cheapest repair and its rivals are within it.
  void SearchWider(Turn turn) {
    const Draft& draft = *turn.draft;
    const float cheapest = candidates_.Cheapest();
    if (cheapest + limits_.cost_slack / 2 <= turn.searched) return;
    const float aim = std::isinf(cheapest) ? turn.due : cheapest;
    const float most = limits_.max_cost - draft.edit_cost;
    const float allowed = std::min(aim + limits_.cost_slack - draft.cost(), most);
    for (Path& path : beam_.Run(*turn.lattice, allowed, count_ + kSparePaths)) {
      const float score = draft.cost() + path.score;
      candidates_.Offer({&draft, turn.lattice, std::move(path), score});
    }
    turn.due = aim + kBoundStep;
    turn.searched = aim + limits_.cost_slack;
    if (allowed < most) {
      Push(turn);
    } else if (draft.edit_cost < kMostCostOfFirstSteps && std::isinf(candidates_.Cheapest())) {
      // With many slips, cheap ways that lead nowhere crowd the right one out of the beam.
      for (const Proposal& step : ProposeFirstSteps(budget_, draft.formula))
        Admit(drafts_.Add(draft, step), true);
    }
  }

  // Two mistakes that one pass of the beam cannot mend, as one hides the other. Mending either
  // gives a draft with the one that is left.
  void Untangle(const Turn& turn) {
    const Found* leader = candidates_.Leader();
    if (leader != nullptr && leader->edit_cost <= kDearCost && !leader->guess) return;
    const Draft& draft = *turn.draft;
    for (const Proposal& pattern : ProposeOuterPatterns(budget_, draft.formula))
      Admit(drafts_.Add(draft, pattern), true);

    std::vector<Lead> leads = candidates_.TakeRefused();
    if (leads.size() > kWellFormedTexts) leads.resize(kWellFormedTexts);
    if (!draft.formula.well_formed() && draft.edit_cost == 0 && beam_.met_meaning_fault()) {
      BeamSearch lenient(setting_, budget_, prior_, BeamSearch::kSyntax);
      for (Path& path : lenient.Run(*turn.lattice, kWellFormedCost, kWellFormedTexts))
        leads.push_back({&draft, turn.lattice, std::move(path), 0});
    }
    for (const Lead& lead : leads) {
      if (lead.lattice == nullptr || lead.path.cost > kWellFormedCost) continue;
      Admit(drafts_.Add(*lead.draft,
                        {Render(*lead.lattice, lead.path), lead.path.cost, lead.IsGuess()}),
            false);
    }
  }

  Budget& budget_;
  const LocalPrior& prior_;
  const Setting& setting_;
  const Limits& limits_;
  const size_t count_;
  Drafts drafts_;
  BeamSearch beam_;
  std::deque<Lattice> lattices_;
  Candidates candidates_;
  std::priority_queue<Turn> turns_;
  size_t pushed_ = 0;
};

}  // namespace

std::vector<Found> Search(Budget& budget, const LocalPrior& prior, const Formula& typed,
                          size_t count) {
  return Queue(budget, prior, typed, count).Run();
}

}  // namespace lastmile
