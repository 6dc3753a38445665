// Learns a language's costs and confidence from broken formulas with known repairs.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <string>
#include <vector>

#include "engine/model.h"
#include "engine/pack/cost_model.h"
#include "engine/request.h"
#include "models/training/corpus.h"

namespace lastmile {

struct RepairPair {
  Request request;
  std::function<bool(const std::string&)> is_right;
};

// Counts of real pairs.
struct FitFigures {
  double first = 0;
  double confident = 0;  // At 0.9 or more.
  double confident_and_right = 0;
};

struct CostFit {
  CostModel model;
  FitFigures before;
  FitFigures fitted;
  FitFigures cross_validated;  // The mean of several shuffles.
};

// Mistakes made in `valid` formulas keep a few real pairs from pulling the costs far. What the
// language had learned before plays no part.
absl::StatusOr<CostFit> FitCosts(const Language& language, Model* model,
                                 const std::vector<RepairPair>& real,
                                 const std::vector<Sample>& valid, uint64_t seed);

// As `costs.tsv` holds them.
std::string SerializeCosts(const Language& language, const CostModel& model);

}  // namespace lastmile
