#include "engine/repair/safety/safety.h"

#include "absl/algorithm/container.h"
#include "engine/repair/rank/confidence.h"
#include "engine/repair/safety/keystrokes.h"
#include "engine/repair/safety/risks.h"
#include "engine/repair/search/scoring.h"
#include "engine/syntax/meaning.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// Each keystroke takes a parse. Past this many tokens in all, a repair is left to its author.
constexpr size_t kMostTokensRetyped = 200'000;
// Each subset of them takes a parse too. More edits than these mend a habit.
constexpr size_t kMostEditsParted = 5;

// Those that stand once in the formula, and are not in its context.
int CountLoneNames(const Workspace& workspace, const Analysis& analysis) {
  const Language& language = workspace.language();
  absl::flat_hash_map<std::string, int> counts;
  for (const Token& token : analysis.tokens) {
    if (token.terminal == language.syntax.name && token.word == token.terminal)
      ++counts[NameOf(language, analysis.source, token).name];
  }
  return static_cast<int>(absl::c_count_if(counts, [&](const auto& each) {
    return each.second == 1 && !workspace.names().context().Find(ContextIndex::kValues, each.first);
  }));
}

// A rival is less reasonable than its rank says if it needs more slips, or if it takes a quote for
// a stray and so makes a name of what follows it.
float HandicapOf(const Workspace& workspace, const Analysis& typed, const Found& rival,
                 const Found& best) {
  const Edits& edits = rival.candidate.edits;
  if (edits.size() > best.candidate.edits.size()) return kRivalsFurtherSlipCost;
  const bool unquotes =
      edits.size() == 1 && edits[0].replacement.empty() &&
      edits[0].span.In(typed.source.text) == "\"" &&
      CountLoneNames(workspace, rival.analysis) > CountLoneNames(workspace, best.analysis);
  return unquotes ? kLoneNameCost : 0;
}

float LeadInSearch(const Workspace& workspace, const Analysis& typed,
                   const std::vector<Found>& found, uint64_t meaning) {
  const Found& best = found[0];
  float lead = kScoreMargin;
  for (size_t i = 1; i < found.size() && found[i].score - best.score < lead; ++i) {
    if (HashMeaning(workspace, found[i].analysis) == meaning) continue;
    lead =
        std::min(lead, found[i].score - best.score + HandicapOf(workspace, typed, found[i], best));
  }
  return lead;
}

// Whether a pack's rule knows the typed operator as another language's, such as == or !=.
bool MendsHabit(const Language& language, const Analysis& typed, const Edits& edits) {
  return absl::c_all_of(edits, [&](const Edit& edit) {
    return language.FindRule(edit.rule).value_or(kInsertRule) > kReplaceRule &&
           edit.span.In(typed.source.text).find_first_of("=<>!") != absl::string_view::npos;
  });
}

// These rivals have no clues, so both sides are scored by cost, prior and names alone.
float LeadOverKeystrokes(Workspace& workspace, const Analysis& typed, const Found& best,
                         uint64_t meaning) {
  const std::vector<Keystroke> keystrokes = KeystrokesNear(workspace, typed, best.candidate.edits);
  if (keystrokes.size() * typed.tokens.size() > kMostTokensRetyped) return 0;
  const Language& language = workspace.language();
  const float cost = static_cast<float>(best.candidate.cost) -
                     (MendsHabit(language, typed, best.candidate.edits) ? kHabitCredit : 0);
  float lead = kScoreMargin;
  for (const Keystroke& keystroke : keystrokes) {
    const Analysis rival = workspace.Analyze(ApplyEdits(typed.source.text, {keystroke.undoing}));
    if (!rival.valid() || HashMeaning(workspace, rival) == meaning) continue;
    const float nats = Surprise(workspace, rival) - best.surprise;
    const int names = CountLoneNames(workspace, rival) - CountLoneNames(workspace, best.analysis);
    lead = std::min(lead, keystroke.cost - cost + language.limits.prior_weight * nats +
                              kLoneNameCost * static_cast<float>(names));
  }
  return lead;
}

// Whether some of its edits mend the formula by themselves, and the others then change its meaning.
// The search may have lost that rival, since it keeps only the likelier of two paths that meet.
bool HasSpareEdits(Workspace& workspace, const Analysis& typed, const Edits& edits,
                   uint64_t meaning) {
  const auto is_of_reading = [&](const Edit& edit) {
    return IsOfReading(workspace.language(), edit);
  };
  if (edits.size() > kMostEditsParted || absl::c_any_of(edits, is_of_reading)) return false;
  for (uint32_t kept = 1; kept + 1 < 1U << edits.size(); ++kept) {
    Edits fewer;
    for (size_t i = 0; i < edits.size(); ++i) {
      if ((kept >> i & 1U) != 0) fewer.push_back(edits[i]);
    }
    const Analysis rival = workspace.Analyze(ApplyEdits(typed.source.text, fewer));
    if (rival.valid() && HashMeaning(workspace, rival) != meaning) return true;
  }
  return false;
}

}  // namespace

Safety JudgeSafety(Workspace& workspace, const Analysis& typed, const std::vector<Found>& found) {
  const Found& best = found[0];
  // Neither has seen all the rivals.
  if (workspace.truncated() || workspace.request().preset == Preset::kPaper) return {"search"};
  if (IsGuess(typed, best)) return {"guess"};
  if (Trust(workspace, typed, best) < kLeastSafeTrust) return {"strange"};
  const std::optional<Tree> tree = Tree::Parse(workspace, best.analysis);
  if (!tree) return {"search"};
  const uint64_t meaning = HashMeaning(workspace, best.analysis);
  if (HasSpareEdits(workspace, typed, best.candidate.edits, meaning)) return {"spare"};
  if (const char* risk = RiskOf(workspace, typed, best, *tree); *risk != '\0') return {risk};
  return {"", std::min(LeadInSearch(workspace, typed, found, meaning),
                       LeadOverKeystrokes(workspace, typed, best, meaning))};
}

bool IsSafe(const Language& language, const Safety& safety) {
  return *safety.risk == '\0' && safety.lead >= language.limits.safe_lead;
}

}  // namespace lastmile
