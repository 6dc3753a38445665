#include "models/torch/learner.h"

#include <torch/types.h>
// The next header needs the one above, and does not include it.
#include <torch/nn/utils/clip_grad.h>
#include <torch/optim/adamw.h>
#include <torch/serialize/archive.h>

#include <sstream>

namespace lastmile {
namespace {

constexpr double kWeightDecay = 0.05;
constexpr double kLargestGradient = 1;
constexpr float kImpossible = -1e4F;

std::vector<at::Tensor> Trainable(const Transformer& network) {
  std::vector<at::Tensor> tensors;
  for (const auto& [name, tensor] : network.parameters())
    tensors.push_back(tensor.requires_grad_(true));
  return tensors;
}

class TorchLearner final : public Learner {
 public:
  TorchLearner(const Weights& weights, at::Device device, const LearnerSettings& settings)
      : weights_(weights),
        network_(weights, device),
        optimizer_(Trainable(network_), torch::optim::AdamWOptions().weight_decay(kWeightDecay)),
        rank_scale_(settings.rank_scale),
        class_weights_(at::tensor(settings.class_weights).to(device)) {}

  absl::StatusOr<double> Step(Task task, absl::Span<const Lesson> lessons, double rate) override {
    return Guarded([&]() -> absl::StatusOr<double> {
      const at::AutoGradMode learning(rate > 0);
      const at::Tensor loss = Loss(task, lessons);
      if (rate > 0) {
        torch::optim::OptimizerParamGroup& group = optimizer_.param_groups()[0];
        // With no gradient at all, the other heads are left as they are.
        for (at::Tensor& parameter : group.params()) parameter.mutable_grad().reset();
        loss.backward();
        torch::nn::utils::clip_grad_norm_(group.params(), kLargestGradient);
        group.options().set_lr(rate);
        optimizer_.step();
      }
      return loss.item<double>();
    });
  }

  absl::StatusOr<Weights> Export() override {
    return Guarded([&]() -> absl::StatusOr<Weights> {
      for (const auto& [name, parameter] : network_.parameters()) {
        const at::Tensor host = parameter.detach().cpu().contiguous();
        const float* values = host.data_ptr<float>();
        weights_.tensors[name] = {host.sizes().vec(), {values, values + host.numel()}};
      }
      return weights_;
    });
  }

  absl::StatusOr<std::string> SaveState() override {
    return Guarded([&]() -> absl::StatusOr<std::string> {
      torch::serialize::OutputArchive archive;
      optimizer_.save(archive);
      int index = 0;
      for (const auto& [name, parameter] : network_.parameters()) {
        archive.write("parameter" + std::to_string(index++), parameter.detach(),
                      /*is_buffer=*/true);
      }
      std::ostringstream bytes;
      archive.save_to(bytes);
      return bytes.str();
    });
  }

  absl::Status RestoreState(const std::string& state) override {
    return Guarded([&] {
      torch::serialize::InputArchive archive;
      archive.load_from(state.data(), state.size(), network_.device());
      optimizer_.load(archive);
      int index = 0;
      for (const auto& [name, parameter] : network_.parameters()) {
        at::Tensor stored;
        archive.read("parameter" + std::to_string(index++), stored, /*is_buffer=*/true);
        parameter.detach().copy_(stored);
      }
      return absl::OkStatus();
    });
  }

 private:
  at::Tensor Loss(Task task, absl::Span<const Lesson> lessons) const {
    std::vector<const Row*> rows;
    for (const Lesson& lesson : lessons) {
      for (const Row& row : lesson.rows) rows.push_back(&row);
    }
    const PaddedBatch batch = network_.Pad(rows);
    const at::Tensor scores = network_.Forward(task, batch);
    if (task == Task::kCloze) {
      const at::Tensor weights = class_weights_.take(network_.ClozeClasses(batch)) * batch.present;
      return (scores * weights).sum() / weights.sum();
    }
    const at::Tensor logits = task == Task::kRank ? RankLogits(lessons, scores)
                                                  : scores + (1 - batch.present) * kImpossible;
    // Any of a lesson's answers will do.
    const at::Tensor wrong = at::full(logits.sizes(), kImpossible);
    auto cells = wrong.accessor<float, 2>();
    for (int64_t i = 0; i < static_cast<int64_t>(lessons.size()); ++i) {
      for (const uint32_t answer : lessons[i].answers) cells[i][answer] = 0;
    }
    return (logits.logsumexp(1) - (logits + wrong.to(network_.device())).logsumexp(1)).mean();
  }

  // [lessons, most candidates].
  at::Tensor RankLogits(absl::Span<const Lesson> lessons, const at::Tensor& scores) const {
    int64_t most = 0;
    for (const Lesson& lesson : lessons)
      most = std::max(most, static_cast<int64_t>(lesson.rows.size()));
    std::vector<int64_t> rows(lessons.size() * most);
    std::vector<float> before(rows.size(), kImpossible);
    int64_t row = 0;
    for (size_t i = 0; i < lessons.size(); ++i) {
      for (size_t j = 0; j < lessons[i].rows.size(); ++j) {
        rows[i * most + j] = row++;
        before[i * most + j] = lessons[i].logits[j];
      }
    }
    const at::Tensor corrections = scores.sum(1).take(at::tensor(rows).to(network_.device()));
    return (at::tensor(before).to(network_.device()) - rank_scale_ * corrections).view({-1, most});
  }

  Weights weights_;
  Transformer network_;
  torch::optim::AdamW optimizer_;
  float rank_scale_;
  at::Tensor class_weights_;
};

}  // namespace

std::unique_ptr<Learner> MakeLearner(const Weights& weights, at::Device device,
                                     const LearnerSettings& settings) {
  at::manual_seed(settings.seed);
  return std::make_unique<TorchLearner>(weights, device, settings);
}

}  // namespace lastmile
