#include "engine/pack/cost_model.h"

#include <algorithm>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/strip.h"
#include "engine/pack/language.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// The ranker sees these for itself. A pack's costs may still name them.
constexpr absl::string_view kRetiredClues[] = {
    "doubled",   "at-line-end",      "at-space",      "misaligned",     "redundant-bracket",
    "regrouped", "omitted-argument", "lone-argument", "unlike-sibling", "odd-argument"};

double Logit(double probability) {
  constexpr double kLeast = 0.005;
  probability = std::clamp(probability, kLeast, 1 - kLeast);
  return std::log(probability / (1 - probability));
}

}  // namespace

Calibration::Inputs Calibration::InputsOf(double share, double trust, double cost, bool guess) {
  return {1, Logit(share * trust), std::log(std::max(trust, kLeastTrust)), std::min(cost, 3.0) - 1,
          guess ? 1.0 : 0.0};
}

double Calibration::Confidence(const Inputs& inputs) const {
  double logit = 0;
  for (size_t i = 0; i < kInputs; ++i) logit += weights[i] * inputs[i];
  return 1 / (1 + std::exp(-logit));
}

CostModel::CostModel(const Language& language) : weights(kClueCount + language.rules.size()) {
  weights[kErrorClue] = kErrorFindingCost;
  weights[kWarningClue] = kWarningFindingCost;
}

bool CostModel::Set(const Language& language, absl::string_view name, double value) {
  if (absl::ConsumePrefix(&name, "rule:")) {
    // A pack may have lost a rule since it was trained, or go without one of its base's.
    if (const auto rule = language.FindRule(name))
      weights[kClueCount + *rule] = static_cast<float>(value);
    return true;
  }
  Calibration* owner = absl::ConsumePrefix(&name, "confidence:")         ? &calibration
                       : absl::ConsumePrefix(&name, "paper-confidence:") ? &paper_calibration
                                                                         : nullptr;
  if (owner == nullptr) {
    const size_t clue = absl::c_find(kClueNames, name) - std::begin(kClueNames);
    if (clue < kClueCount) weights[clue] = static_cast<float>(value);
    return clue < kClueCount || absl::c_linear_search(kRetiredClues, name);
  }
  const size_t input = absl::c_find(Calibration::kNames, name) - Calibration::kNames.begin();
  if (input == Calibration::kInputs) return false;
  owner->weights[input] = value;
  return owner->fitted = true;
}

float CostModel::Score(const Clues& clues) const {
  float score = 0;
  for (const auto& [clue, amount] : clues) score += weights[clue] * amount;
  return score;
}

}  // namespace lastmile
