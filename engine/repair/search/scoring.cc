#include "engine/repair/search/scoring.h"

#include <algorithm>
#include <cmath>

#include "engine/repair/prior/prior.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// Patterns further back than this many tokens are forgotten, which keeps time linear.
constexpr size_t kMemory = 96;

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

float Surprise(const Workspace& workspace, const Analysis& analysis, bool adapt) {
  const Language& language = workspace.language();
  const Prior& prior = *language.prior;
  std::vector<uint32_t> contexts;
  contexts.reserve(analysis.tokens.size());
  float nats = 0;
  for (size_t i = 0; i < analysis.tokens.size(); ++i) {
    const Token& token = analysis.tokens[i];
    const Frame& frame = analysis.frames[i];
    const PriorContexts::ForTerminal keys = prior.contexts().OfTerminal(workspace.names(), frame);
    float cost = prior.Terminals(keys)[token.terminal];
    const auto context = static_cast<uint32_t>(keys.back());
    float seen = 0;
    float agreed = 0;
    for (size_t j = i > kMemory ? i - kMemory : 0; adapt && j < i; ++j) {
      if (contexts[j] != context) continue;
      ++seen;
      if (analysis.tokens[j].terminal == token.terminal) ++agreed;
    }
    contexts.push_back(context);
    if (const auto& nearby = workspace.nearby(); adapt && !nearby.empty()) {
      const auto count = [&](uint64_t key) { return nearby.contains(key) ? nearby.at(key) : 0; };
      const uint64_t place = MixHash(keys.back(), frame.argument);
      seen += count(place);
      agreed += count(MixHash(place, token.terminal));
    }
    if (seen > 0)
      cost = -std::log((agreed + kCorpusWeight * std::exp(-cost)) / (seen + kCorpusWeight));
    nats += cost + prior.WordCost(workspace.names(), frame, token) +
            HiddenSymbolCost(language, analysis.source, token);
  }
  return nats;
}

void ReadNearbyFormulas(Workspace& workspace) {
  const std::vector<std::string>& own = workspace.request().context.nearby_formulas;
  size_t bytes = 0;
  workspace.nearby().clear();
  for (const std::string& formula :
       own.empty() ? workspace.names().context().context().nearby_formulas : own) {
    bytes += formula.size() + 1;
    if (bytes > kNearbyBytes) break;
    const Analysis analysis = workspace.Analyze(IsUtf8(formula) ? formula : "");
    for (size_t i = 0; analysis.valid() && i < analysis.tokens.size(); ++i) {
      const Frame& frame = analysis.frames[i];
      const uint64_t place = MixHash(
          workspace.language().prior->contexts().OfTerminal(workspace.names(), frame).back(),
          frame.argument);
      workspace.nearby()[place] += kNearbyWeight;
      workspace.nearby()[MixHash(place, analysis.tokens[i].terminal)] += kNearbyWeight;
    }
  }
}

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
