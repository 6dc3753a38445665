#include "engine/ranking/confidence.h"

#include <algorithm>
#include <cmath>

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
// A search that was cut short may have missed the right repair.
constexpr double kTruncatedShare = 0.7;

// The probability that the right repair is among those found.
double Trust(const Workspace& workspace, const Found& leader) {
  const auto tokens = static_cast<double>(leader.analysis.tokens.size());
  const double doubt =
      leader.edit_cost +
      kCostPerExcessNat * std::max(0.0, leader.surprise / tokens - kUsualNatsPerToken) +
      kCostPerExcessDensity * std::max(0.0, leader.edit_cost / tokens - kUsualCostPerToken);
  const double limit = workspace.language().limits.doubtful_cost;
  const double trust = kMostConfidence / (1 + std::exp(kTrustSlope * (doubt - limit)));
  return workspace.truncated() ? trust * kTruncatedShare : trust;
}

}  // namespace

void AssignConfidence(const Workspace& workspace, std::vector<Found>* found) {
  if (found->empty()) return;
  const double sharpness = workspace.language().limits.confidence_sharpness;
  const float best = found->front().score;
  double total = 0;
  for (Found& each : *found) {
    each.candidate.confidence = std::exp(sharpness * (best - each.score));
    total += each.candidate.confidence;
  }
  const double scale = Trust(workspace, found->front()) / total;
  for (Found& each : *found) each.candidate.confidence *= scale;
}

}  // namespace lastmile
