#include "engine/safety/safety.h"

#include "engine/ranking/confidence.h"
#include "engine/safety/risks.h"
#include "engine/syntax/meaning.h"
#include "engine/tuning.h"

namespace lastmile {

Safety JudgeSafety(Workspace& workspace, const Analysis& typed, const std::vector<Found>& found) {
  const Found& best = found[0];
  // Neither has seen all the rivals.
  if (workspace.truncated() || workspace.request().preset == Preset::kPaper) return {"search"};
  if (IsGuess(typed, best)) return {"guess"};
  const std::optional<Tree> tree = Tree::Parse(workspace, best.analysis);
  if (!tree) return {"search"};
  Safety safety{RiskOf(workspace, typed, best, *tree), kScoreMargin};
  const uint64_t meaning = HashMeaning(workspace, best.analysis);
  for (size_t i = 1; i < found.size(); ++i) {
    if (HashMeaning(workspace, found[i].analysis) == meaning) continue;
    safety.lead = found[i].score - best.score;
    break;
  }
  return safety;
}

bool IsSafe(const Language& language, const Safety& safety) {
  return *safety.risk == '\0' && safety.lead >= language.limits.safe_lead;
}

}  // namespace lastmile
