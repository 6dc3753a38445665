#include "engine/repair/propose/drafts.h"

#include <iterator>

#include "absl/algorithm/container.h"
#include "engine/fixers/fixers.h"
#include "engine/repair/propose/proposers.h"

namespace lastmile {
namespace {

constexpr size_t kMostReadings = 16;
constexpr size_t kMostDrafts = 32;

}  // namespace

Drafts::Drafts(Budget& budget, const Formula& typed) : budget_(budget) {
  drafts_.push_back({typed});
  for (size_t reading = 0; reading < CountReadings(typed.language()); ++reading) {
    for (size_t at = 0, left = size(); left > 0 && !budget.spent(); --left) {
      bool is_superseded = false;
      if (!drafts_[at].formula.valid() && size() < kMostReadings) {
        for (const Proposal& proposal : ProposeReading(budget, drafts_[at].formula, reading))
          is_superseded |= Add(drafts_[at], proposal) != nullptr && proposal.certain;
      }
      if (is_superseded) {
        drafts_.erase(drafts_.begin() + static_cast<ptrdiff_t>(at));
      } else {
        ++at;
      }
    }
  }
}

const Draft* Drafts::Add(const Draft& parent, const Proposal& proposal) {
  const Formula& before = parent.formula;
  const float cost = RepeatedCost(proposal.cost, absl::c_count(parent.rewrites, proposal.rewrite));
  const float edit_cost = parent.edit_cost + (proposal.is_reading ? 0 : cost);
  std::string text = ApplyEdits(before.source.text, proposal.edits);
  const float reading_cost = parent.reading_cost + (proposal.is_reading ? cost : 0);
  const auto is_same = [&](const Draft& other) {
    return other.formula.source.text == text && other.cost() <= reading_cost + edit_cost;
  };
  if (size() == kMostDrafts || edit_cost > before.setting().cost_cap() ||
      absl::c_any_of(drafts_, is_same))
    return nullptr;
  budget_.Spend(before.tokens.size());
  drafts_.push_back({Formula(before.setting(), std::move(text)),
                     ComposeEdits(parent.edits, before.source.text, proposal.edits), reading_cost,
                     edit_cost, parent.guess || proposal.guess, parent.rewrites});
  if (proposal.rewrite != nullptr) drafts_.back().rewrites.push_back(proposal.rewrite);
  return &drafts_.back();
}

Proposals ProposeForMeaning(Budget& budget, const Formula& formula) {
  Proposals all;
  for (const auto propose :
       {ProposeForAll, ProposeSwaps, ProposeUnchainedArguments, ProposeTreeFixes}) {
    if (!budget.spent()) absl::c_move(propose(budget, formula), std::back_inserter(all));
  }
  // The paper has no edits within a token.
  if (formula.setting().request().preset == Preset::kPaper) return all;
  for (const auto propose : {ProposePartedWords, ProposeShiftedKeys}) {
    if (!budget.spent()) absl::c_move(propose(budget, formula), std::back_inserter(all));
  }
  return all;
}

}  // namespace lastmile
