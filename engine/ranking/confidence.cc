#include "engine/ranking/confidence.h"

#include <algorithm>
#include <cmath>

#include "engine/prior/prior.h"
#include "engine/ranking/features.h"

namespace lastmile {
namespace {

// These few constants were fitted to real broken formulas; docs/benchmarks.md has the result.

// Even a lone, cheap repair is sometimes not what was meant.
constexpr double kMostConfidence = 0.99;
// How fast trust falls as the leader's cost nears the pack's `doubtful_cost`.
constexpr double kTrustSlope = 2;
// Real formulas stay under this many nats a token. Mended garbage does not.
constexpr double kUsualNatsPerToken = 2.6;
constexpr double kCostPerExcessNat = 1.5;
// Edits beyond one in this many tokens leave little of the author's formula to go by.
constexpr double kUsualCostPerToken = 0.2;
constexpr double kCostPerExcessDensity = 8;
// Words side by side, with no bracket anywhere, are likelier prose than a formula.
constexpr double kCostPerProseWord = 2.5;
// Scores are surer of themselves than real formulas bear out.
constexpr double kTempering = 0.7;
// A short formula gets the benefit of this many more tokens.
constexpr double kTokensOfDoubt = 2;
// A repair that leaves a token stranger than this beside an edit has only silenced the parser.
constexpr double kUsualNatsAtEdit = 6;
constexpr double kCostPerNatAtEdit = 0.5;
// A search that was cut short may have missed the right repair.
constexpr double kTruncatedShare = 0.7;
// Clients apply a repair unasked at 0.9, so a guess stays under that.
constexpr double kMostForGuess = 0.85;
// Below this, the repairs only silence the parser, and none is better.
constexpr double kLeastTrust = 0.004;
// One slip is still worth showing, however rare the formula that it leaves.
constexpr double kPlainCost = 2;

double MostNatsAtEdits(const Workspace& workspace, const Found& found) {
  const Analysis& analysis = found.analysis;
  float most = 0;
  uint32_t growth = 0;  // Wraps around when the text shrinks.
  for (const Edit& edit : found.candidate.edits) {
    growth += edit.replacement.size() - edit.span.size();
    // From the edit's last token to two past it.
    const size_t next = TokenAt(analysis, edit.span.end + growth);
    for (size_t i = next - std::min<size_t>(next, 1);
         i < std::min(next + 2, analysis.tokens.size()); ++i) {
      most =
          std::max(most, workspace.language().prior->Terminals(
                             workspace.names(), analysis.frames[i])[analysis.tokens[i].terminal]);
    }
  }
  return most;
}

double ProseWords(const Language& language, const Analysis& typed) {
  double words = 0;
  for (size_t i = 0; i + 1 < typed.tokens.size(); ++i) {
    const Terminal terminal = typed.tokens[i].terminal;
    if (language.terminals[terminal].nesting > 0) return 0;
    if (terminal == language.syntax.name && typed.tokens[i + 1].terminal == terminal) ++words;
  }
  return words;
}

// The probability that the right repair is among those found.
double Trust(const Workspace& workspace, const Analysis& typed, const Found& leader) {
  const auto tokens = static_cast<double>(leader.analysis.tokens.size()) + kTokensOfDoubt;
  const double strangeness =
      kCostPerNatAtEdit * std::max(0.0, MostNatsAtEdits(workspace, leader) - kUsualNatsAtEdit) +
      kCostPerExcessNat * std::max(0.0, leader.surprise / tokens - kUsualNatsPerToken);
  // The prior knows only formulas that the grammar's first rule starts.
  const double doubt =
      leader.edit_cost + kCostPerProseWord * ProseWords(workspace.language(), typed) +
      (workspace.names().form().start == 0 ? strangeness : 0) +
      kCostPerExcessDensity * std::max(0.0, leader.edit_cost / tokens - kUsualCostPerToken);
  const double limit = workspace.language().limits.doubtful_cost;
  const double trust = kMostConfidence / (1 + std::exp(kTrustSlope * (doubt - limit)));
  return workspace.truncated() ? trust * kTruncatedShare : trust;
}

}  // namespace

void AssignConfidence(const Workspace& workspace, const Analysis& typed,
                      std::vector<Found>* found) {
  if (found->empty()) return;
  const double sharpness = kTempering * workspace.language().limits.confidence_sharpness;
  const float best = found->front().score;
  double total = 0;
  for (Found& each : *found) {
    each.candidate.confidence = std::exp(sharpness * (best - each.score));
    total += each.candidate.confidence;
  }
  const double trust = Trust(workspace, typed, found->front());
  if (trust < kLeastTrust && found->front().edit_cost > kPlainCost &&
      workspace.request().preset == Preset::kDefault) {
    return found->clear();
  }
  // Of a formula that parses but breaks a product's rule, only the author knows what to give up.
  const bool is_guess = found->front().guess || typed.fault >= Fault::kTooDeep;
  const double scale = (is_guess ? std::min(trust, kMostForGuess) : trust) / total;
  for (Found& each : *found) each.candidate.confidence *= scale;
}

}  // namespace lastmile
