#include "engine/search/search.h"

#include <algorithm>
#include <deque>
#include <limits>

#include "absl/algorithm/container.h"
#include "engine/search/beam_search.h"
#include "engine/search/paper_search.h"
#include "engine/search/render.h"
#include "engine/search/scoring.h"

namespace lastmile {
namespace {

// The final score knows more than the beam's, so a few more than were asked for are checked.
constexpr size_t kLeastChecked = 5;
constexpr size_t kSparePaths = 6;
// A candidate this far behind the leader is not worth showing.
constexpr float kScoreMargin = 4.5F;

// The first bound is what the formula owes, within these limits, plus the slack. Strings
// that lack a quote hide brackets, and then it seems to owe far more than it does.
constexpr float kLeastFirstGuess = 0.7F;
constexpr float kMostFirstGuess = 2;
constexpr float kBoundStep = 1.2F;

struct Lead {
  const Draft* draft;
  const Lattice* lattice;  // Null if the draft is valid as it stands.
  Path path;
  float score;
};

// Whatever the search believed, only a text that parses afresh is a candidate.
std::optional<Found> Verify(Workspace& workspace, const Analysis& typed, const Lead& lead) {
  const Draft& draft = *lead.draft;
  Found found;
  Candidate& candidate = found.candidate;
  candidate.edits = draft.edits;
  if (lead.lattice != nullptr) {
    candidate.edits = ComposeEdits(draft.edits, draft.analysis.source.text,
                                   Render(workspace, *lead.lattice, lead.path));
  }
  ShrinkEdits(typed.source.text, &candidate.edits);
  candidate.formula = ApplyEdits(typed.source.text, candidate.edits);
  if (candidate.formula.size() > kMaxFormulaBytes) return std::nullopt;
  found.analysis = workspace.Analyze(candidate.formula);
  if (!found.analysis.valid() || NestingOf(workspace.language(), found.analysis) > kMaxNesting) {
    return std::nullopt;
  }
  found.tokens_hash = HashTokens(found.analysis);
  found.unlearned_edits = HashText(draft.analysis.source.text);
  for (const Path::Step& step : lead.path.steps) {
    const Lattice::Edge* edge = step.change.edge;
    if (edge == nullptr || edge->reversible) continue;
    for (const Edit& edit : edge->edits) {
      found.unlearned_edits =
          HashText(edit.replacement, MixHash(found.unlearned_edits, edit.span.start));
    }
  }
  found.edit_cost = draft.edit_cost + lead.path.cost;
  candidate.cost = RoundCost(draft.reading_cost + found.edit_cost);
  found.surprise = Surprise(workspace, found.analysis);
  found.score = static_cast<float>(candidate.cost);
  if (workspace.request().preset == Preset::kDefault) {
    const float weight =
        workspace.request().use_prior ? workspace.language().limits.prior_weight : 0;
    found.score += weight * found.surprise - HabitDiscount(workspace.language(), lead.path);
  }
  return found;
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
    std::optional<Found> found = Verify(workspace, typed, lead);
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
  return all;
}

// Where an offset of the typed formula is after the edits.
uint32_t Moved(const Edits& edits, uint32_t offset) {
  uint32_t moved = offset;
  for (const Edit& edit : edits) {
    if (edit.span.end <= offset) moved += edit.replacement.size() - edit.span.size();
  }
  return moved;
}

}  // namespace

uint64_t HashTokens(const Analysis& analysis) {
  uint64_t hash = 0;
  for (const Token& token : analysis.tokens)
    hash = HashText(token.span.In(analysis.source.text), hash);
  return hash;
}

void SortByScore(std::vector<Found>* found) {
  absl::c_stable_sort(*found, [](const Found& a, const Found& b) { return a.score < b.score; });
}

// Most formulas need one cheap edit, so the bound on cost starts low and rises until
// the cheapest repair, and its rivals, are within it.
std::vector<Found> SearchWithBeam(Workspace& workspace, const Analysis& typed,
                                  const std::vector<Draft>& drafts, size_t count) {
  const Limits& limits = workspace.language().limits;
  const float weight = workspace.request().use_prior ? limits.prior_weight : 0;
  count = std::max(count, kLeastChecked);
  BeamSearch beam(workspace);
  std::deque<Lattice> lattices;
  float guess = std::numeric_limits<float>::infinity();
  float last_bound = 0;
  for (const Draft& draft : drafts) {
    const float owed = beam.OwedAtStart(lattices.emplace_back(workspace, draft.analysis));
    guess =
        std::min(guess, draft.cost() + (draft.analysis.valid()
                                            ? 0
                                            : std::clamp(owed, kLeastFirstGuess, kMostFirstGuess)));
    last_bound = std::max(last_bound, draft.reading_cost + limits.max_cost);
  }

  std::vector<Found> found;
  for (float bound = guess + limits.cost_slack;;) {
    std::vector<Lead> leads;
    float cheapest = std::numeric_limits<float>::infinity();
    for (size_t i = 0; i < drafts.size(); ++i) {
      const Draft& draft = drafts[i];
      const float allowed = std::min(bound - draft.cost(), limits.max_cost - draft.edit_cost);
      if (draft.analysis.valid()) {
        leads.push_back({&draft,
                         nullptr,
                         {},
                         draft.cost() + weight * Surprise(workspace, draft.analysis, false)});
        cheapest = std::min(cheapest, draft.cost());
      } else if (allowed > 0) {
        for (Path& path : beam.Run(lattices[i], allowed, count + kSparePaths)) {
          const float score = draft.cost() + path.score - HabitDiscount(workspace.language(), path);
          cheapest = std::min(cheapest, draft.cost() + path.cost);
          leads.push_back({&draft, &lattices[i], std::move(path), score});
        }
      }
    }
    // A pass that was cut short may know less than the one before it.
    if (workspace.truncated() && !found.empty()) return found;
    const bool is_last = bound >= last_bound || workspace.truncated();
    const float wanted = cheapest + limits.cost_slack;
    found = VerifyBest(workspace, typed, std::move(leads), count, kScoreMargin);
    if (is_last || (!found.empty() && wanted <= bound + limits.cost_slack / 2)) return found;
    bound = found.empty() ? bound + kBoundStep : wanted;
  }
}

std::vector<Found> SearchAsPaper(Workspace& workspace, const Analysis& typed,
                                 const std::vector<Draft>& drafts, size_t count,
                                 const std::vector<uint32_t>& suspects) {
  // Enough that the ranker sees every tie of a usual formula.
  constexpr size_t kMostChecked = 24;
  std::deque<Lattice> lattices;
  std::vector<Lead> leads;
  for (const Draft& draft : drafts) {
    if (draft.analysis.valid()) {
      leads.push_back({&draft, nullptr, {}, draft.cost()});
      continue;
    }
    std::vector<uint32_t> moved = suspects;
    for (uint32_t& offset : moved) offset = Moved(draft.edits, offset);
    Lattice& lattice = lattices.emplace_back(workspace, draft.analysis);
    for (Path& path :
         PaperSearch(workspace, lattice, workspace.cost_cap() - draft.edit_cost, count, moved)) {
      const float score = draft.cost() + path.cost;
      leads.push_back({&draft, &lattice, std::move(path), score});
    }
  }
  return VerifyBest(workspace, typed, std::move(leads), std::max(count, kMostChecked),
                    std::numeric_limits<float>::infinity());
}

}  // namespace lastmile
