#include "models/training/cost_fitting.h"

#include <absl/algorithm/container.h>
#include <absl/strings/str_cat.h>

#include <cmath>
#include <numeric>

#include "engine/repair.h"
#include "engine/repair/rank/rank.h"
#include "engine/semantics/formula.h"
#include "engine/status_macros.h"
#include "engine/tuning.h"
#include "trials/drafting.h"

namespace lastmile {
namespace {

constexpr size_t kSyntheticPairs = 4000;
// All the synthetic pairs together count as much as this many real ones.
constexpr double kSyntheticWeight = 600;
// How far, in units of cost, a weight is expected to lie from the hand-set one.
constexpr double kSpread = 0.3;
constexpr Calibration::Inputs kUncalibrated = {0, 1, 0, 0, 0};
constexpr Calibration::Inputs kCalibrationSpread = {0.5, 0.3, 0.2, 0.4, 0.5};
constexpr size_t kFolds = 10;
constexpr size_t kShuffles = 5;
constexpr int kSteps = 200;

struct Contest {
  std::vector<Evidence> rivals;
  std::vector<double> costs;
  std::vector<bool> right;
  double weight = 1;
};

struct Verdict {
  Calibration::Inputs inputs;
  double most;  // The cap on its confidence.
  bool right;
};

absl::StatusOr<Contest> Hold(const Language& language, Model* model, RepairPair pair,
                             Preset preset) {
  pair.request.explain = true;
  pair.request.preset = preset;
  LASTMILE_ASSIGN_OR_RETURN(Result result, Repair(language, std::move(pair.request), model));
  Contest contest{std::move(result.evidence), {}, {}};
  for (const Candidate& candidate : result.candidates) {
    contest.costs.push_back(candidate.cost);
    contest.right.push_back(pair.is_right(candidate.formula));
  }
  return contest;
}

// Each rival's share under the weights.
std::vector<double> Shares(const Contest& contest, const std::vector<float>& weights,
                           double sharpness) {
  std::vector<double> shares;
  for (const Evidence& rival : contest.rivals) {
    double score = rival.score;
    for (const auto& [clue, amount] : rival.clues) score += weights[clue] * amount;
    shares.push_back(score);
  }
  const double best = *absl::c_min_element(shares);
  for (double& share : shares) share = std::exp(sharpness * (best - share));
  const double total = absl::c_accumulate(shares, 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

// Descends a loss that is nearly convex, with Adagrad's steps.
template <typename Weights, typename Gradient>
Weights Minimize(Weights weights, double rate, Gradient gradient_at) {
  std::vector<double> squares(weights.size(), 1e-6);
  for (int step = 0; step < kSteps; ++step) {
    const std::vector<double> gradient = gradient_at(weights);
    for (size_t i = 0; i < weights.size(); ++i) {
      squares[i] += gradient[i] * gradient[i];
      weights[i] -= static_cast<float>(rate * gradient[i] / std::sqrt(squares[i]));
    }
  }
  return weights;
}

class Fitter {
 public:
  Fitter(const Language& language, std::vector<Contest> synthetic)
      : hand_(language),
        sharpness_(kTempering * language.limits.confidence_sharpness),
        synthetic_(std::move(synthetic)) {}

  const CostModel& hand() const { return hand_; }

  std::vector<float> FitWeights(std::vector<const Contest*> contests) const {
    for (const Contest& contest : synthetic_) contests.push_back(&contest);
    std::erase_if(contests, [](const Contest* c) {
      return c->rivals.size() < 2 || !absl::c_linear_search(c->right, true);
    });
    return Minimize(hand_.weights, kSpread / 3, [&](const std::vector<float>& weights) {
      std::vector<double> gradient(weights.size());
      for (size_t i = 0; i < weights.size(); ++i)
        gradient[i] = (weights[i] - hand_.weights[i]) / (kSpread * kSpread);
      for (const Contest* contest : contests) AddGradient(*contest, weights, &gradient);
      return gradient;
    });
  }

  Verdict Judge(const Contest& contest, const std::vector<float>& weights) const {
    if (contest.rivals.empty()) return {{}, 0, false};
    const std::vector<double> shares = Shares(contest, weights, sharpness_);
    const size_t best = absl::c_max_element(shares) - shares.begin();
    const Evidence& leader = contest.rivals[best];
    return {Calibration::InputsOf(shares[best], leader.trust, contest.costs[best], leader.guess),
            MostConfidence(leader.trust, leader.guess), contest.right[best]};
  }

 private:
  void AddGradient(const Contest& contest, const std::vector<float>& weights,
                   std::vector<double>* gradient) const {
    const std::vector<double> shares = Shares(contest, weights, sharpness_);
    double right = 1e-12;
    for (size_t i = 0; i < shares.size(); ++i) right += contest.right[i] ? shares[i] : 0;
    for (size_t i = 0; i < shares.size(); ++i) {
      const double pull =
          contest.weight * sharpness_ * ((contest.right[i] ? shares[i] / right : 0) - shares[i]);
      for (const auto& [clue, amount] : contest.rivals[i].clues) (*gradient)[clue] += pull * amount;
    }
  }

  const CostModel hand_;
  const double sharpness_;
  const std::vector<Contest> synthetic_;
};

Calibration Calibrate(const std::vector<Verdict>& verdicts) {
  const auto gradient_at = [&](const Calibration::Inputs& weights) {
    std::vector<double> gradient(Calibration::kInputs);
    for (size_t i = 0; i < gradient.size(); ++i)
      gradient[i] = (weights[i] - kUncalibrated[i]) / std::pow(kCalibrationSpread[i], 2);
    for (const Verdict& verdict : verdicts) {
      const double error =
          Calibration{true, weights}.Confidence(verdict.inputs) - (verdict.right ? 1 : 0);
      for (size_t i = 0; i < gradient.size(); ++i) gradient[i] += error * verdict.inputs[i];
    }
    return gradient;
  };
  return {true, Minimize(kUncalibrated, kSpread, gradient_at)};
}

void Count(const Verdict& verdict, const Calibration& calibration, double weight,
           FitFigures* figures) {
  constexpr double kConfident = 0.9;
  const bool confident =
      std::min(calibration.Confidence(verdict.inputs), verdict.most) >= kConfident;
  figures->first += verdict.right ? weight : 0;
  figures->confident += confident ? weight : 0;
  figures->confident_and_right += confident && verdict.right ? weight : 0;
}

absl::StatusOr<std::vector<Contest>> Synthesize(const Language& language, Model* model,
                                                const std::vector<Sample>& valid, Random& random) {
  std::vector<double> odds;
  odds.reserve(valid.size());
  for (const Sample& sample : valid) odds.push_back(sample.weight);
  std::discrete_distribution<size_t> pick(odds.begin(), odds.end());
  const MistakeMaker maker(language);
  const Request plain;
  std::vector<Contest> contests;
  for (size_t i = 0; i < kSyntheticPairs && !valid.empty(); ++i) {
    const Setting setting(language, plain);
    const Formula meant = AsDrafted(Formula(setting, valid[pick(random)].formula), random);
    const std::optional<Mistake> mistake =
        meant.tokens.size() > kMaxRowTokens ? std::nullopt : MakeMistake(maker, meant, random);
    if (!mistake) continue;
    RepairPair pair{{}, [&](const std::string& formula) {
                      return HashTokens(Formula(setting, formula)) == HashTokens(meant);
                    }};
    pair.request.formula = mistake->broken.source.text;
    LASTMILE_ASSIGN_OR_RETURN(contests.emplace_back(),
                              Hold(language, model, pair, Preset::kDefault));
    contests.back().weight = kSyntheticWeight / kSyntheticPairs;
  }
  return contests;
}

// Each pair's verdict under weights that never saw it. Confidence is counted in the same way.
std::vector<Verdict> CrossValidate(const Fitter& fitter, const std::vector<Contest>& real,
                                   Random& random, FitFigures* figures) {
  std::vector<size_t> fold(real.size());
  for (size_t i = 0; i < fold.size(); ++i) fold[i] = i % kFolds;
  std::shuffle(fold.begin(), fold.end(), random);
  std::vector<Verdict> verdicts(real.size());
  for (size_t held = 0; held < kFolds; ++held) {
    std::vector<const Contest*> rest;
    for (size_t i = 0; i < real.size(); ++i) {
      if (fold[i] != held) rest.push_back(&real[i]);
    }
    const std::vector<float> weights = fitter.FitWeights(rest);
    for (size_t i = 0; i < real.size(); ++i) {
      if (fold[i] == held) verdicts[i] = fitter.Judge(real[i], weights);
    }
  }
  for (size_t held = 0; held < kFolds; ++held) {
    std::vector<Verdict> rest;
    for (size_t i = 0; i < real.size(); ++i) {
      if (fold[i] != held) rest.push_back(verdicts[i]);
    }
    const Calibration calibration = Calibrate(rest);
    for (size_t i = 0; i < real.size(); ++i) {
      if (fold[i] == held) Count(verdicts[i], calibration, 1.0 / kShuffles, figures);
    }
  }
  return verdicts;
}

}  // namespace

absl::StatusOr<CostFit> FitCosts(const Language& language, Model* model,
                                 const std::vector<RepairPair>& real,
                                 const std::vector<Sample>& valid, uint64_t seed) {
  Random random(seed);
  LASTMILE_ASSIGN_OR_RETURN(std::vector<Contest> synthetic,
                            Synthesize(language, model, valid, random));
  const Fitter fitter(language, std::move(synthetic));
  std::vector<Contest> contests;
  std::vector<Verdict> by_paper;
  for (const RepairPair& pair : real) {
    LASTMILE_ASSIGN_OR_RETURN(contests.emplace_back(),
                              Hold(language, model, pair, Preset::kDefault));
    LASTMILE_ASSIGN_OR_RETURN(const Contest paper, Hold(language, model, pair, Preset::kPaper));
    by_paper.push_back(fitter.Judge(paper, fitter.hand().weights));
  }

  CostFit fit{fitter.hand(), {}, {}, {}};
  std::vector<Verdict> held_out;
  for (size_t i = 0; i < kShuffles; ++i)
    held_out = CrossValidate(fitter, contests, random, &fit.cross_validated);
  std::vector<const Contest*> all;
  all.reserve(contests.size());
  for (const Contest& contest : contests) all.push_back(&contest);
  fit.model.weights = fitter.FitWeights(all);
  fit.model.calibration = Calibrate(held_out);
  fit.model.paper_calibration = Calibrate(by_paper);
  for (const Contest& contest : contests) {
    Count(fitter.Judge(contest, fitter.hand().weights), {true, kUncalibrated}, 1, &fit.before);
    Count(fitter.Judge(contest, fit.model.weights), fit.model.calibration, 1, &fit.fitted);
  }
  return fit;
}

std::string SerializeCosts(const Language& language, const CostModel& model) {
  constexpr double kSteps = 1000;
  std::string text = "# Made by `lastmile train costs`.\nname\tvalue\n";
  const auto add = [&](const std::string& name, double value) {
    absl::StrAppend(&text, name, "\t", std::round(value * kSteps) / kSteps + 0.0, "\n");
  };
  for (size_t clue = 0; clue < kClueCount; ++clue)
    add(std::string(kClueNames[clue]), model.weights[clue]);
  for (size_t rule = 0; rule < language.rules.size(); ++rule) {
    const float weight = model.weights[kClueCount + rule];
    if (std::abs(weight) * kSteps >= 1) add("rule:" + language.rules[rule].id, weight);
  }
  for (const auto& [prefix, owner] : {std::pair("confidence:", &model.calibration),
                                      {"paper-confidence:", &model.paper_calibration}}) {
    for (size_t i = 0; owner->fitted && i < Calibration::kInputs; ++i) {
      add(absl::StrCat(prefix, Calibration::kNames[i]), owner->weights[i]);
    }
  }
  return text;
}

}  // namespace lastmile
