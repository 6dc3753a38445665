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
// Adam takes as long a step for a rare fact as for a common one, and would learn formulas by heart.
// Unlike its decay, a pull on the gradient holds back just those.
constexpr double kFactsPull = 6e-3;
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
        class_weights_(at::tensor(settings.class_weights).to(device)) {
    if (weights.ranker != Task::kWeigh) return;
    first_facts_ = network_.parameters().at("facts").detach().clone();
    if (weights.tensors.empty()) first_facts_.zero_();
  }

  absl::StatusOr<double> Step(Task task, absl::Span<const Lesson> lessons, double rate) override {
    return Guarded([&]() -> absl::StatusOr<double> {
      const at::AutoGradMode learning(rate > 0);
      const at::Tensor loss = Loss(task, lessons);
      if (rate > 0) {
        torch::optim::OptimizerParamGroup& group = optimizer_.param_groups()[0];
        // With no gradient at all, the other heads are left as they are.
        for (at::Tensor& parameter : group.params()) parameter.mutable_grad().reset();
        loss.backward();
        if (task == Task::kWeigh) {
          const at::Tensor& facts = network_.parameters().at("facts");
          facts.mutable_grad().add_(facts.detach() - first_facts_, kFactsPull);
        }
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
    if (task == Task::kWeigh) return Miss(lessons, RankLogits(lessons, network_.Weigh(rows)));
    const PaddedBatch batch = network_.Pad(rows);
    const at::Tensor scores = network_.Forward(task, batch);
    if (task == Task::kCloze) {
      const at::Tensor weights = class_weights_.take(network_.ClozeClasses(batch)) * batch.present;
      return (scores * weights).sum() / weights.sum();
    }
    return Miss(lessons, task == Task::kRank ? RankLogits(lessons, scores.sum(1))
                                             : scores + (1 - batch.present) * kImpossible);
  }

  // The mean surprise at the lessons' answers. Any of a lesson's answers will do.
  at::Tensor Miss(absl::Span<const Lesson> lessons, const at::Tensor& logits) const {
    const at::Tensor wrong = at::full(logits.sizes(), kImpossible);
    auto cells = wrong.accessor<float, 2>();
    for (int64_t i = 0; i < static_cast<int64_t>(lessons.size()); ++i) {
      for (const uint32_t answer : lessons[i].answers) cells[i][answer] = 0;
    }
    return (logits.logsumexp(1) - (logits + wrong.to(network_.device())).logsumexp(1)).mean();
  }

  // [lessons, most candidates], from the cost of each of the lessons' rows.
  at::Tensor RankLogits(absl::Span<const Lesson> lessons, const at::Tensor& costs) const {
    int64_t most = 0;
    for (const Lesson& lesson : lessons)
      most = std::max(most, static_cast<int64_t>(lesson.logits.size()));
    std::vector<float> before(lessons.size() * most, kImpossible);
    std::vector<int64_t> rows;
    std::vector<int64_t> candidates;
    int64_t first_row = 0;
    for (int64_t i = 0; i < static_cast<int64_t>(lessons.size()); ++i) {
      for (int64_t j = 0; j < static_cast<int64_t>(lessons[i].logits.size()); ++j) {
        before[i * most + j] = lessons[i].logits[j];
        for (const uint32_t row : lessons[i].rows_of[j]) rows.push_back(first_row + row);
        candidates.resize(rows.size(), i * most + j);
      }
      first_row += static_cast<int64_t>(lessons[i].rows.size());
    }
    const at::Device device = network_.device();
    const at::Tensor corrections =
        -rank_scale_ * costs.index_select(0, at::tensor(rows).to(device));
    return at::tensor(before)
        .to(device)
        .index_add(0, at::tensor(candidates).to(device), corrections)
        .view({-1, most});
  }

  Weights weights_;
  Transformer network_;
  torch::optim::AdamW optimizer_;
  float rank_scale_;
  at::Tensor class_weights_;
  at::Tensor first_facts_;  // What the facts are pulled back to, so that fine-tuning keeps them.
};

}  // namespace

std::unique_ptr<Learner> MakeLearner(const Weights& weights, at::Device device,
                                     const LearnerSettings& settings) {
  at::manual_seed(settings.seed);
  return std::make_unique<TorchLearner>(weights, device, settings);
}

}  // namespace lastmile
