#include "engine/repair/search/search.h"

#include <algorithm>
#include <deque>
#include <limits>

#include "absl/algorithm/container.h"
#include "engine/repair/paper/paper_search.h"
#include "engine/repair/search/beam_search.h"
#include "engine/repair/search/noise.h"
#include "engine/repair/search/scoring.h"
#include "engine/repair/search/verify.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// The final score knows more than the beam's, so a few more than were asked for are checked.
constexpr size_t kLeastChecked = 5;
constexpr size_t kSparePaths = 6;

// The second tier takes this many texts that parse, if their slips cost no more than this.
constexpr size_t kWellFormedTexts = 3;

// Where an offset of the typed formula is after the edits.
uint32_t Moved(const Edits& edits, uint32_t offset) {
  uint32_t moved = offset;
  for (const Edit& edit : edits) {
    if (edit.span.end <= offset) moved += edit.replacement.size() - edit.span.size();
  }
  return moved;
}

// Most formulas need one cheap edit, so the bound on cost starts low and rises until
// the cheapest repair, and its rivals, are within it. `rival` is the cost of a known repair.
std::vector<Found> Deepen(Workspace& workspace, const Analysis& typed,
                          const std::vector<Draft>& drafts, size_t count, BeamSearch& beam,
                          float rival = std::numeric_limits<float>::infinity()) {
  const Limits& limits = workspace.language().limits;
  const float weight = workspace.request().use_prior ? limits.prior_weight : 0;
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
  last_bound = std::min(last_bound, rival + limits.cost_slack);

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
      } else if (allowed > 0 && draft.analysis.fault != Fault::kBinding) {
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

// The best texts that parse but for their types, as drafts.
std::vector<Draft> WellFormed(Workspace& workspace, const Analysis& typed,
                              const std::vector<Draft>& drafts) {
  BeamSearch beam(workspace, {.types = false});
  std::vector<Draft> texts;
  for (const Draft& draft : drafts) {
    if (draft.analysis.valid() || draft.analysis.binding != nullptr ||
        texts.size() >= kWellFormedTexts)
      continue;
    Lattice lattice(workspace, draft.analysis);
    for (Path& path : beam.Run(lattice, kWellFormedCost, kWellFormedTexts)) {
      if (path.steps.empty()) continue;
      const Lead lead{&draft, &lattice, std::move(path), 0};
      Edits edits = EditsOf(workspace, lead);
      Analysis analysis = workspace.Analyze(ApplyEdits(typed.source.text, edits));
      // A binder may excuse what the beam took for a fault.
      const bool is_excused =
          analysis.valid() && !workspace.names().context().context().symbols.empty();
      if (!analysis.has_type_fault() && !is_excused) continue;
      texts.push_back({std::move(analysis), std::move(edits), draft.reading_cost,
                       draft.edit_cost + lead.path.cost, false, IsGuess(lead)});
    }
  }
  return texts;
}

void Merge(const Workspace& workspace, std::vector<Found> more, std::vector<Found>* found) {
  for (Found& each : more) {
    const auto same = absl::c_find_if(
        *found, [&](const Found& other) { return other.tokens_hash == each.tokens_hash; });
    if (same == found->end()) {
      found->push_back(std::move(each));
    } else if (each.score < same->score) {
      *same = std::move(each);
    }
  }
  SortByScore(found);
  std::erase_if(*found, [best = found->empty() ? 0 : found->front().score](const Found& each) {
    return each.score > best + kScoreMargin;
  });
  DropNoise(workspace, found);
}

// People most often lose the last closers, but where the author's own brackets are unusual the
// prior crowds that repair out.
void AddPlainRepair(Workspace& workspace, const Analysis& typed, const Draft& draft,
                    BeamSearch& beam, std::vector<Found>* found) {
  const Analysis& text = draft.analysis;

  if (found->empty() || found->front().candidate.edits.size() == 1 ||
      text.fault != Fault::kUnexpected || text.fault_index() + 1 != text.tokens.size())
    return;
  Lattice lattice(workspace, text);
  std::vector<Lead> leads;
  for (Path& path : beam.Run(lattice, beam.OwedAtStart(lattice), 1))
    leads.push_back({&draft, &lattice, std::move(path), 0});
  Merge(workspace, VerifyBest(workspace, typed, std::move(leads), 1, kScoreMargin), found);
}

}  // namespace

std::vector<Found> SearchWithBeam(Workspace& workspace, const Analysis& typed,
                                  const std::vector<Draft>& drafts, size_t count) {
  count = std::max(count, kLeastChecked);
  BeamSearch beam(workspace, {});
  std::vector<Found> found = Deepen(workspace, typed, drafts, count, beam);
  if (!drafts.empty()) AddPlainRepair(workspace, typed, drafts[0], beam, &found);
  if (!found.empty() && found[0].edit_cost <= kDearCost && !found[0].guess) return found;

  // The second tier: a mistake inside another, and a slip beside a fault of type.
  std::vector<Draft> further = ApplyOuterPatterns(workspace, drafts);
  if (beam.met_type_fault() || workspace.language().type_rules != nullptr) {
    absl::c_move(MendTypes(workspace, WellFormed(workspace, typed, drafts)),
                 std::back_inserter(further));
  }
  if (!further.empty() && !workspace.truncated()) {
    const float limit = found.empty() ? std::numeric_limits<float>::infinity()
                                      : static_cast<float>(found[0].candidate.cost);
    Merge(workspace, Deepen(workspace, typed, further, count, beam, limit), &found);
  }
  // A prior may push the only repair out of the beam.
  if (found.empty() && workspace.request().use_prior && !workspace.truncated()) {
    BeamSearch plain(workspace, {.prior = false});
    found = Deepen(workspace, typed, drafts, count, plain);
  }
  return found;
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
