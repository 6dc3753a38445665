#include "engine/pack/cost_model.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/strip.h>

#include <algorithm>
#include <cmath>

#include "engine/pack/language.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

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

std::string CostModel::NameOf(const Language& language, size_t clue) {
  return clue < kClueCount ? std::string(kClueNames[clue])
                           : "rule:" + language.rules[clue - kClueCount].id;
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
  for (size_t i = 0; i < (owner == nullptr ? size_t{kClueCount} : Calibration::kInputs); ++i) {
    if (name != (owner == nullptr ? kClueNames[i] : Calibration::kNames[i])) continue;
    if (owner == nullptr) {
      weights[i] = static_cast<float>(value);
    } else {
      owner->weights[i] = value;
      owner->fitted = true;
    }
    return true;
  }
  return false;
}

std::string CostModel::Serialize(const Language& language) const {
  constexpr double kSteps = 1000;
  std::string text = "# Made by `lastmile train costs`.\nname\tvalue\n";
  const auto add = [&](const std::string& name, double value) {
    absl::StrAppend(&text, name, "\t", std::round(value * kSteps) / kSteps + 0.0, "\n");
  };
  for (size_t clue = 0; clue < weights.size(); ++clue) {
    if (clue < kClueCount || std::abs(weights[clue]) * kSteps >= 1)
      add(NameOf(language, clue), weights[clue]);
  }
  for (const auto& [prefix, owner] :
       {std::pair("confidence:", &calibration), {"paper-confidence:", &paper_calibration}}) {
    for (size_t i = 0; owner->fitted && i < Calibration::kInputs; ++i) {
      add(absl::StrCat(prefix, Calibration::kNames[i]), owner->weights[i]);
    }
  }
  return text;
}

float CostModel::Score(const Clues& clues) const {
  float score = 0;
  for (const auto& [clue, amount] : clues) score += weights[clue] * amount;
  return score;
}

}  // namespace lastmile
