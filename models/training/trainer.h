// Trains a language's localizer and rankers.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "models/backend.h"
#include "models/training/corpus.h"

namespace lastmile {

struct TrainingProgress {
  uint32_t round = 0;
  std::optional<double> validation_loss;  // Set in the rounds that check it.
};

struct TrainingOptions {
  uint64_t seed = 1;
  uint32_t rounds = 600;  // Each is a few batches of every task.
  uint32_t check_every = 40;
  uint32_t patience = 4;  // Checks without a gain before training stops early.
  double rate = 2e-3;
  int width = 64;
  int layers = 2;
  std::string device = "auto";
  // Written at each check, and resumed from if it is there. Empty keeps none.
  std::filesystem::path checkpoint;
  std::optional<Weights> start;  // To fine-tune.
  // Returning false stops the run, as a kill would.
  std::function<bool(const TrainingProgress&)> on_progress;
};

// The figures are shares of mistakes made in held-out formulas.
struct TrainingResult {
  Weights weights;  // Those of the best check.
  double localizer_top1 = 0;
  double localizer_top5 = 0;
  // Among close candidates that include the right one.
  double search_top1 = 0;
  double ranker_top1 = 0;
};

absl::StatusOr<TrainingResult> TrainModels(const Language& language, std::vector<Sample> samples,
                                           const TrainingOptions& options);

}  // namespace lastmile
