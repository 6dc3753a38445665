#include "engine/repair/search/candidates.h"

#include <algorithm>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"

namespace lastmile {
namespace {

// Each takes a parse, and a path with more is one slip made again and again.
constexpr size_t kMostChangesQuestioned = 12;

// From the formula as typed.
Edits EditsOf(const Lead& lead) {
  const Draft& draft = *lead.draft;
  if (lead.lattice == nullptr) return draft.edits;
  Edits edits = Render(*lead.lattice, lead.path);
  if (draft.edits.empty()) return edits;
  return ComposeEdits(draft.edits, draft.formula.source.text, edits);
}

float CreditOf(const Lead& lead) {
  float nats = 0;
  for (const Rewrite* rewrite : lead.draft->rewrites) nats += rewrite->credit;
  for (const Path::Step& step : lead.path.steps) {
    const Lattice::Edge* edge = step.change.edge;
    if (edge != nullptr) nats += edge->credit;
  }
  return nats;
}

bool HasNeedlessChange(const Formula& typed, const Lead& lead) {
  const std::vector<Path::Step>& steps = lead.path.steps;
  if (steps.size() < 2 || steps.size() > kMostChangesQuestioned) return false;
  for (size_t i = 0; i < steps.size(); ++i) {
    // Without it the brackets would not balance.
    const Change& change = steps[i].change;
    if (change.kind != Change::kRewrite && typed.language().terminals[change.terminal].nesting != 0)
      continue;
    Lead without = lead;
    without.path.steps.erase(without.path.steps.begin() + static_cast<ptrdiff_t>(i));
    if (typed.Edited(EditsOf(without)).valid()) return true;
  }
  return false;
}

// A reading took for code all that a lost quote had left outside a string. This takes back its
// edits there, unless it wrote or unescaped the string's quotes too, and gives what they had cost.
float SpareText(const Formula& typed, Found* found) {
  const Language& language = typed.language();
  const Formula& mended = found->formula;
  Edits& edits = found->candidate.edits;
  const std::vector<Span> spans = SpansAfter(edits);
  Edits kept;
  std::vector<RuleId> spared;
  size_t opening = 0;  // The first edit that does not end before the string starts.
  for (size_t i = 0; i < edits.size(); ++i) {
    const RuleId rule = language.FindRule(edits[i].rule).value_or(kInsertRule);
    const std::optional<Span> text =
        QuotedPart(language, mended.source, mended.tokens[mended.TokenAt(spans[i].start)]);
    bool is_spared =
        language.rules[rule].is_reading && text && spans[i].start >= text->start &&
        spans[i].end <= text->end &&
        edits[i].span.In(typed.source.text).find_first_of("\"\\") == absl::string_view::npos;
    if (is_spared) {
      while (spans[opening].end < text->start) ++opening;
      is_spared = spans[opening].start >= text->start || edits[opening].rule != edits[i].rule;
    }
    is_spared ? spared.push_back(rule) : kept.push_back(edits[i]);
  }
  if (spared.empty()) return 0;
  edits = std::move(kept);
  found->candidate.formula = ApplyEdits(typed.source.text, edits);
  found->formula = typed.Edited(edits);
  float cost = 0;
  for (size_t rule = 0; rule < language.rules.size(); ++rule) {
    const auto is_its = [&](const Edit& edit) { return edit.rule == language.rules[rule].id; };
    if (absl::c_linear_search(spared, rule) && absl::c_none_of(edits, is_its))
      cost += language.rules[rule].cost;
  }
  return cost;
}

float WeightOfPrior(const Formula& typed) {
  if (!typed.setting().request().use_prior) return 0;
  return typed.language().limits.prior_weight * ShareOfStatistics(typed);
}

}  // namespace

bool Lead::IsGuess() const {
  return draft->guess ||
         absl::c_any_of(path.steps, [](const Path::Step& step) { return step.change.guess; });
}

void Candidates::Offer(Lead lead) {
  cheapest_ = std::min(cheapest_, lead.cost());
  waiting_.push_back(std::move(lead));
}

float Candidates::Cheapest() {
  if (found_.empty()) VerifyBest(1);
  if (found_.empty()) cheapest_ = std::numeric_limits<float>::infinity();
  return cheapest_;
}

const Found* Candidates::Leader() {
  VerifyBest(count_);
  const auto is_better = [](const Found& a, const Found& b) { return a.score < b.score; };
  return found_.empty() ? nullptr : &*absl::c_min_element(found_, is_better);
}

std::vector<Found> Candidates::Take() {
  VerifyBest(count_);
  SortByScore(&found_);
  DropNoise(typed_.setting(), &found_);
  return std::move(found_);
}

// Where the author's own habits are unusual, the prior crowds out the plainest repair.
bool Candidates::IsWanted(const Lead& lead, size_t count) const {
  size_t ahead = 0;
  bool is_far_behind = false;
  bool is_cheapest = true;
  for (const Found& found : found_) {
    ahead += found.lead_score <= lead.score ? 1 : 0;
    is_far_behind |= lead.score > found.lead_score + margin_;
    is_cheapest &= RoundCost(lead.cost()) < found.candidate.cost;
  }
  return (ahead < count && !is_far_behind) || (is_cheapest && count > 1);
}

void Candidates::VerifyBest(size_t count) {
  const auto is_better = [](const Lead& a, const Lead& b) { return a.score < b.score; };
  if (!absl::c_is_sorted(waiting_, is_better)) absl::c_stable_sort(waiting_, is_better);
  std::erase_if(waiting_, [&](const Lead& lead) {
    if (!IsWanted(lead, count) ||
        (!budget_.Spend(typed_.tokens.size() / 4) && !found_.empty() && budget_.IsOutOfTime()))
      return false;
    if (std::optional<Found> found = Verify(lead)) Keep(*std::move(found));
    return true;
  });
}

void Candidates::Keep(Found found) {
  std::erase_if(found_, [&](const Found& other) {
    return other.lead_score > found.lead_score &&
           Includes(other.candidate.edits, found.candidate.edits);
  });
  const auto same = absl::c_find_if(
      found_, [&](const Found& other) { return other.tokens_hash == found.tokens_hash; });
  if (same == found_.end()) {
    found_.push_back(std::move(found));
  } else if (found.score < same->score) {
    *same = std::move(found);
  }
}

// Whatever the search believed, only a text that parses afresh is a candidate.
std::optional<Found> Candidates::Verify(const Lead& lead) {
  const Draft& draft = *lead.draft;
  Edits edits = EditsOf(lead);
  ShrinkEdits(typed_.source.text, &edits);
  const auto is_part = [&](const Found& other) { return Includes(edits, other.candidate.edits); };
  if (absl::c_any_of(found_, is_part)) return std::nullopt;
  const std::string text = ApplyEdits(typed_.source.text, edits);
  if (text.size() > kMaxFormulaBytes ||
      !tried_.insert(HashText(text, std::lround(1000 * lead.cost()))).second)
    return std::nullopt;

  Candidate candidate{text, std::move(edits)};
  Found found{std::move(candidate),
              lead.lattice == nullptr ? draft.formula : Formula(typed_.setting(), text)};
  float reading_cost = draft.reading_cost;
  if (reading_cost > 0 && found.formula.valid())
    reading_cost = std::max(0.0F, reading_cost - SpareText(typed_, &found));
  // A text that parses needs no marks, which could only hide its faults.
  const auto is_rewrite = [](const Path::Step& step) {
    return step.change.kind == Change::kRewrite;
  };
  if (found.formula.has_meaning_fault() &&
      (!draft.formula.well_formed() || absl::c_all_of(lead.path.steps, is_rewrite)))
    refused_.push_back(lead);
  if (!found.formula.valid() || found.formula.Nesting() > kMaxNesting ||
      HasNeedlessChange(typed_, lead))
    return std::nullopt;

  found.guess = lead.IsGuess();
  found.lead_score = lead.score;
  found.tokens_hash = HashTokens(found.formula);
  found.edit_cost = draft.edit_cost + lead.path.cost;
  found.candidate.cost = RoundCost(reading_cost + found.edit_cost);
  found.surprise = prior_.Surprise(found.formula);
  found.score = static_cast<float>(found.candidate.cost);
  if (typed_.setting().request().preset == Preset::kDefault) {
    found.prior_score = WeightOfPrior(typed_) * (found.surprise - CreditOf(lead));
    found.score += found.prior_score;
  }
  return found;
}

}  // namespace lastmile
