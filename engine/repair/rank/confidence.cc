#include <algorithm>
#include <cmath>

#include "absl/strings/match.h"
#include "engine/repair/prior/prior.h"
#include "engine/repair/rank/rank.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

double MostNatsAtEdits(const Found& found) {
  const Formula& formula = found.formula;
  float most = 0;
  for (const Span edit : SpansAfter(found.candidate.edits)) {
    // From the edit's last token to two past it.
    const size_t next = formula.TokenAt(edit.end);
    for (size_t i = next - std::min<size_t>(next, 1); i < std::min(next + 2, formula.tokens.size());
         ++i) {
      const Prior::Row nats =
          formula.language().prior->Terminals(formula.names(), formula.frames[i]);
      most = std::max(most, nats[formula.tokens[i].terminal]);
    }
  }
  return most;
}

// Brackets inside text speak against a repair only if it chose where text ends.
double NatsOfSettledText(const Formula& typed, const Found& found) {
  for (const Edit& edit : found.candidate.edits) {
    if (absl::StrContains(edit.replacement, '"') ||
        absl::StrContains(edit.span.In(typed.source.text), '"'))
      return 0;
  }
  double nats = 0;
  for (const Token& token : found.formula.tokens)
    nats += HiddenSymbolCost(typed.language(), found.formula.source, token);
  return nats;
}

double ProseWords(const Formula& typed) {
  double words = 0;
  for (size_t i = 0; i + 1 < typed.tokens.size(); ++i) {
    const Terminal terminal = typed.tokens[i].terminal;
    if (typed.language().terminals[terminal].nesting > 0) return 0;
    if (terminal == typed.language().syntax.name && typed.tokens[i + 1].terminal == terminal)
      ++words;
  }
  return words;
}

bool IsOnlyRespelt(const Formula& typed, const Found& found) {
  const Language& language = typed.language();
  for (const Edit& edit : found.candidate.edits) {
    const auto is_its = [&](const Reading& reading) {
      return reading.certain && language.rules[reading.rule].id == edit.rule;
    };
    if (std::none_of(language.readings.begin(), language.readings.end(), is_its)) return false;
  }
  return true;
}

}  // namespace

double Trust(const Budget& budget, const Formula& typed, const Found& leader) {
  const auto tokens = static_cast<double>(leader.formula.tokens.size()) + kTokensOfGrace;
  const double nats = leader.surprise - NatsOfSettledText(typed, leader);
  const double strangeness =
      kCostPerNatAtEdit * std::max(0.0, MostNatsAtEdits(leader) - kUsualNatsAtEdit) +
      kCostPerExcessNat * std::max(0.0, nats / tokens - kUsualNatsPerToken);
  // The prior knows only formulas that the grammar's first rule starts. And what a reading has
  // surely respelt was the author's own choice, however rare.
  const bool is_judged = typed.names().form().start == 0 && !IsOnlyRespelt(typed, leader);
  const double cost =
      leader.edit_cost + kCostPerProseWord * ProseWords(typed) + (is_judged ? strangeness : 0) +
      kCostPerExcessDensity * std::max(0.0, leader.edit_cost / tokens - kUsualCostPerToken);
  const double limit = typed.language().limits.doubtful_cost;
  const double trust = kMostConfidence / (1 + std::exp(kTrustSlope * (cost - limit)));
  return budget.spent() ? trust * kTruncatedShare : trust;
}

// Of a formula that parses but breaks a product's rule, only the author knows what to give up.
bool IsGuess(const Formula& typed, const Found& found) {
  const bool is_long_list =
      typed.fault == Fault::kTooManyArguments && typed.frames.back().argument > kMostFixedArguments;
  return found.guess || typed.fault >= Fault::kTooDeep || is_long_list;
}

double MostConfidence(double trust, bool guess) {
  return std::min(trust + std::min(trust, kMostTrustGained),
                  guess ? kMostForGuess : kMostConfidence - kLeftForOthers);
}

void AssignConfidence(const Budget& budget, const Formula& typed, std::vector<Found>* found) {
  if (found->empty()) return;
  const double sharpness = kTempering * typed.language().limits.confidence_sharpness;
  const float best = found->front().score;
  double total = 0;
  for (Found& each : *found) {
    each.candidate.confidence = std::exp(sharpness * (best - each.score));
    total += each.candidate.confidence;
  }
  const double trust = Trust(budget, typed, found->front());
  if (trust < kLeastTrust && found->front().edit_cost > kPlainCost &&
      typed.setting().request().preset == Preset::kDefault) {
    return found->clear();
  }
  const Found& leader = found->front();
  const bool guess = IsGuess(typed, leader);
  const CostModel& costs = *typed.language().costs;
  const Calibration& calibration = typed.setting().request().preset == Preset::kPaper
                                       ? costs.paper_calibration
                                       : costs.calibration;
  const double believed = calibration.fitted ? calibration.Confidence(Calibration::InputsOf(
                                                   1 / total, trust, leader.candidate.cost, guess))
                                             : trust / total;
  const double first = std::min(believed, MostConfidence(trust, guess));
  // The others keep their odds against the leader, within what it has left.
  const double others = total > 1 ? std::min(first, (kMostConfidence - first) / (total - 1)) : 0;
  for (Found& each : *found) each.candidate.confidence *= &each == &leader ? first : others;
}

}  // namespace lastmile
