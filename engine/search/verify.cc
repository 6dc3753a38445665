#include "engine/search/verify.h"

#include "absl/algorithm/container.h"
#include "engine/search/noise.h"
#include "engine/search/render.h"
#include "engine/search/scoring.h"

namespace lastmile {
namespace {

// Each takes a parse, and a path with more is one slip made again and again.
constexpr size_t kMostChangesQuestioned = 12;

float CreditOf(const Lead& lead) {
  float nats = 0;
  for (const Rewrite* rewrite : lead.draft->rewrites) nats += rewrite->credit;
  for (const Path::Step& step : lead.path.steps) {
    const Lattice::Edge* edge = step.change.edge;
    if (edge != nullptr) nats += edge->credit;
  }
  return nats;
}

bool HasNeedlessChange(Workspace& workspace, const Analysis& typed, const Lead& lead) {
  const std::vector<Path::Step>& steps = lead.path.steps;
  if (steps.size() < 2 || steps.size() > kMostChangesQuestioned) return false;
  const Language& language = workspace.language();
  for (size_t i = 0; i < steps.size(); ++i) {
    // Without it the brackets would not balance.
    const Change& change = steps[i].change;
    if (change.kind != Change::kRewrite && language.terminals[change.terminal].nesting != 0)
      continue;
    Lead without = lead;
    without.path.steps.erase(without.path.steps.begin() + static_cast<ptrdiff_t>(i));
    if (workspace.Analyze(ApplyEdits(typed.source.text, EditsOf(workspace, without))).valid())
      return true;
  }
  return false;
}

// Whatever the search believed, only a text that parses afresh is a candidate.
std::optional<Found> Verify(Workspace& workspace, const Analysis& typed, const Lead& lead,
                            const std::vector<Found>& better) {
  const Draft& draft = *lead.draft;
  Found found;
  Candidate& candidate = found.candidate;
  candidate.edits = EditsOf(workspace, lead);
  ShrinkEdits(typed.source.text, &candidate.edits);
  const auto is_part = [&](const Found& other) {
    return Includes(candidate.edits, other.candidate.edits);
  };
  if (absl::c_any_of(better, is_part)) return std::nullopt;
  candidate.formula = ApplyEdits(typed.source.text, candidate.edits);
  if (candidate.formula.size() > kMaxFormulaBytes) return std::nullopt;
  found.analysis = workspace.Analyze(candidate.formula);
  if (!found.analysis.valid() || NestingOf(workspace.language(), found.analysis) > kMaxNesting ||
      HasNeedlessChange(workspace, typed, lead)) {
    return std::nullopt;
  }
  found.guess = IsGuess(lead);
  found.tokens_hash = HashTokens(found.analysis);
  found.edit_cost = draft.edit_cost + lead.path.cost;
  candidate.cost = RoundCost(draft.reading_cost + found.edit_cost);
  found.surprise = Surprise(workspace, found.analysis);
  found.score = static_cast<float>(candidate.cost);
  if (workspace.request().preset == Preset::kDefault) {
    float weight = workspace.request().use_prior ? workspace.language().limits.prior_weight : 0;
    // Where only names and types are wrong, the context knows more than the prior.
    constexpr float kShareBesideContext = 0.15F;
    if (typed.binding != nullptr && !workspace.names().context().context().symbols.empty())
      weight *= kShareBesideContext;
    found.prior_score = weight * (found.surprise - CreditOf(lead));
    found.score += found.prior_score - HabitDiscount(workspace.language(), lead.path);
  }
  return found;
}

}  // namespace

Edits EditsOf(const Workspace& workspace, const Lead& lead) {
  const Draft& draft = *lead.draft;
  if (lead.lattice == nullptr) return draft.edits;
  return ComposeEdits(draft.edits, draft.analysis.source.text,
                      Render(workspace, *lead.lattice, lead.path));
}

bool IsGuess(const Lead& lead) {
  return lead.draft->guess ||
         absl::c_any_of(lead.path.steps, [](const Path::Step& step) { return step.change.guess; });
}

std::vector<Found> VerifyBest(Workspace& workspace, const Analysis& typed, std::vector<Lead> leads,
                              size_t count, float margin) {
  absl::c_stable_sort(leads, [](const Lead& a, const Lead& b) { return a.score < b.score; });
  std::vector<Found> all;
  all.reserve(count);
  float first_score = 0;
  for (const Lead& lead : leads) {
    if (all.empty()) first_score = lead.score;
    if (all.size() == count || lead.score > first_score + margin) break;
    if (!workspace.Spend(typed.tokens.size() / 4) && !all.empty() && workspace.IsOutOfTime()) break;
    std::optional<Found> found = Verify(workspace, typed, lead, all);
    if (!found) continue;
    const auto same = absl::c_find_if(
        all, [&](const Found& other) { return other.tokens_hash == found->tokens_hash; });
    if (same == all.end()) {
      all.push_back(*std::move(found));
    } else if (found->score < same->score) {
      *same = *std::move(found);
    }
  }
  SortByScore(&all);
  DropNoise(workspace, &all);
  return all;
}

}  // namespace lastmile
