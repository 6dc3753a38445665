#include <algorithm>
#include <cmath>

#include "engine/repair/search/path.h"

namespace lastmile {
namespace {

bool IsSameSlip(const Change& a, const Change& b) {
  if (a.kind != b.kind || a.node == b.node) return false;
  if (a.kind != Change::kRewrite) return a.terminal == b.terminal;
  return a.edge->edits.back().rule == b.edge->edits.back().rule;
}

float ShareForgiven(const Language& language, const Change& earlier, const Change& later) {
  if (IsSameSlip(earlier, later)) return kRepeatShare;
  if (earlier.kind == Change::kRewrite || later.kind == Change::kRewrite) return 0;
  const TerminalInfo& first = language.terminals[earlier.terminal];
  const TerminalInfo& second = language.terminals[later.terminal];
  if (earlier.terminal == later.terminal && earlier.kind != later.kind && first.nesting != 0) {
    return kMoveShare;
  }
  const bool pairs = first.nesting > 0 && second.nesting < 0 && first.bracket == second.bracket;
  return pairs && earlier.kind == later.kind ? kPairShare : 0;
}

}  // namespace

float HabitDiscount(const Language& language, const Path& path) {
  float discount = 0;
  for (size_t i = 1; i < path.steps.size(); ++i) {
    const Change& later = path.steps[i].change;
    if (later.cost < later.full_cost) continue;
    float most = 0;
    for (size_t j = 0; j < i; ++j) {
      const Change& earlier = path.steps[j].change;
      // An edit that was made cheap at the end has had its discount.
      if (later.kind == earlier.kind && later.cost < earlier.cost &&
          later.terminal == earlier.terminal)
        continue;
      most = std::max(most,
                      ShareForgiven(language, earlier, later) * std::min(earlier.cost, later.cost));
    }
    discount += most;
  }
  return discount;
}

double RoundCost(float cost) {
  constexpr double kSteps = 1000;
  return std::round(static_cast<double>(cost) * kSteps) / kSteps;
}

}  // namespace lastmile
