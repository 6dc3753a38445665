#include "engine/repair/search/verify.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/repair/search/noise.h"
#include "engine/repair/search/render.h"
#include "engine/repair/search/scoring.h"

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

// A reading took for code all that a lost quote had left outside a string. This takes back its
// edits there, unless it wrote the string's quotes too, and gives what they had cost.
float SpareText(Workspace& workspace, const Analysis& typed, Found* found) {
  const Language& language = workspace.language();
  const Analysis& mended = found->analysis;
  Edits& edits = found->candidate.edits;
  const std::vector<Span> spans = SpansAfter(edits);
  Edits kept;
  std::vector<RuleId> spared;
  size_t opening = 0;  // The first edit that does not end before the string starts.
  for (size_t i = 0; i < edits.size(); ++i) {
    const RuleId rule = language.FindRule(edits[i].rule).value_or(kInsertRule);
    const std::optional<Span> text =
        QuotedPart(language, mended.source, mended.tokens[TokenAt(mended, spans[i].start)]);
    bool is_spared = language.rules[rule].is_reading && text && spans[i].start >= text->start &&
                     spans[i].end <= text->end &&
                     !absl::StrContains(edits[i].span.In(typed.source.text), '"');
    if (is_spared) {
      while (spans[opening].end < text->start) ++opening;
      is_spared = spans[opening].start >= text->start || edits[opening].rule != edits[i].rule;
    }
    is_spared ? spared.push_back(rule) : kept.push_back(edits[i]);
  }
  if (spared.empty()) return 0;
  edits = std::move(kept);
  found->candidate.formula = ApplyEdits(typed.source.text, edits);
  found->analysis = workspace.Analyze(found->candidate.formula);
  float cost = 0;
  for (size_t rule = 0; rule < language.rules.size(); ++rule) {
    const auto is_its = [&](const Edit& edit) { return edit.rule == language.rules[rule].id; };
    if (absl::c_linear_search(spared, rule) && absl::c_none_of(edits, is_its))
      cost += language.rules[rule].cost;
  }
  return cost;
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
  float reading_cost = draft.reading_cost;
  if (reading_cost > 0 && found.analysis.valid())
    reading_cost = std::max(0.0F, reading_cost - SpareText(workspace, typed, &found));
  if (!found.analysis.valid() || NestingOf(workspace.language(), found.analysis) > kMaxNesting ||
      HasNeedlessChange(workspace, typed, lead)) {
    return std::nullopt;
  }
  found.guess = IsGuess(lead);
  found.tokens_hash = HashTokens(found.analysis);
  found.edit_cost = draft.edit_cost + lead.path.cost;
  candidate.cost = RoundCost(reading_cost + found.edit_cost);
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
