#include "models/placement.h"

#include <atomic>

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"

namespace lastmile {
namespace {

// One failure may be a batch that was too large for the memory left.
constexpr int kMostFailuresInARow = 3;

absl::StatusOr<std::shared_ptr<Network>> LoadWarm(Backend& backend, const Weights& weights,
                                                  const std::string& device) {
  LASTMILE_ASSIGN_OR_RETURN(std::shared_ptr<Network> network, backend.Load(weights, device));
  // A first pass binds symbols and picks kernels, which takes far longer than any other.
  for (const Task task : {Task::kLocate, weights.ranker, Task::kCloze}) {
    const Row row(task == Task::kWeigh ? kFactsPerPart / kFeatureCount : kMaxRowTokens / 4);
    LASTMILE_RETURN_IF_ERROR(ScoreSafely(*network, task, {&row, &row}).status());
  }
  return network;
}

class Failover final : public Network {
 public:
  Failover(std::shared_ptr<Network> gpu, std::shared_ptr<Network> cpu, Warn warn)
      : gpu_(std::move(gpu)), cpu_(std::move(cpu)), warn_(std::move(warn)) {}

  absl::StatusOr<Scores> Score(Task task, absl::Span<const Row* const> rows) override {
    if (!given_up_) {
      absl::StatusOr<Scores> scores = ScoreSafely(*gpu_, task, rows);
      if (scores.ok()) {
        failures_ = 0;
        return scores;
      }
      if (++failures_ >= kMostFailuresInARow && !given_up_.exchange(true)) {
        warn_(absl::StrCat("the GPU goes on failing: ", scores.status().message()));
      }
    }
    return cpu_->Score(task, rows);
  }

 private:
  const std::shared_ptr<Network> gpu_;
  const std::shared_ptr<Network> cpu_;
  const Warn warn_;
  std::atomic<int> failures_ = 0;
  std::atomic<bool> given_up_ = false;
};

}  // namespace

absl::StatusOr<std::shared_ptr<Network>> PlaceNetwork(Backend& backend, const Weights& weights,
                                                      const std::string& device, const Warn& warn) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string chosen, backend.ChooseDevice(device));
  absl::StatusOr<std::shared_ptr<Network>> first = LoadWarm(backend, weights, chosen);
  if (device != "auto" || chosen == "cpu") return first;
  LASTMILE_ASSIGN_OR_RETURN(std::shared_ptr<Network> cpu, LoadWarm(backend, weights, "cpu"));
  if (first.ok()) return std::make_shared<Failover>(*std::move(first), std::move(cpu), warn);
  warn(absl::StrCat("the GPU failed at warm-up: ", first.status().message()));
  return cpu;
}

}  // namespace lastmile
