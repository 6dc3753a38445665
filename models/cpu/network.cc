#include "models/cpu/network.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>

#include "models/architecture.h"

namespace lastmile {
namespace {

class CpuNetwork final : public Network {
 public:
  CpuNetwork(Weights weights, const Kernels& kernels)
      : weights_(std::move(weights)),
        kernels_(kernels),
        width_(weights_.width),
        starts_(FeatureStarts(std::ssize(weights_.vocabulary))) {
    if (width_ % kHeads != 0)
      status_ = absl::InvalidArgumentError("the width must be a multiple of 4");
    embedding_ = Find("embedding", {starts_.back(), width_});
    for (int i = 0; i < weights_.layers; ++i) {
      const std::string name = absl::StrCat("layer", i);
      layers_.push_back({Norm(name + ".attention_norm"),
                         Linear(name + ".attention_in", width_, 3 * width_),
                         Linear(name + ".attention_out", width_, width_), Norm(name + ".feed_norm"),
                         Linear(name + ".feed_in", width_, kFeedFactor * width_),
                         Linear(name + ".feed_out", kFeedFactor * width_, width_),
                         Find(name + ".distance_bias", {2 * kFarthest + 1, kHeads})});
    }
    final_norm_ = Norm("final_norm");
    locate_ = Linear("locate", width_, 1);
    rank_ = Linear("rank", width_, 1);
    if (weights_.ranker == Task::kWeigh) {
      facts_ = Find("facts", {kFactCount, width_});
      for (int i = 0; i < weights_.layers; ++i)
        weighing_.push_back(Linear(absl::StrCat("weigh", i), width_, width_));
    }
    cloze_embedding_ = Find("cloze.embedding", {starts_.back(), kClozeWidth});
    cloze_in_ = Linear("cloze.in", (2 * kClozeReach + 1) * kClozeWidth, kClozeHidden);
    cloze_out_ = Linear("cloze.out", kClozeHidden, kClozeClasses);
  }

  const absl::Status& status() const { return status_; }

  absl::StatusOr<Scores> Score(Task task, absl::Span<const Row* const> rows) override {
    if ((task == Task::kRank || task == Task::kWeigh) && task != weights_.ranker)
      return absl::InvalidArgumentError("the weights have another ranker");
    if (task == Task::kWeigh) return Weigh(rows);
    Scores scores;
    scores.reserve(rows.size());
    for (const Row* row : rows) {
      scores.push_back(task == Task::kCloze ? Cloze(*row)
                                            : Encode(*row, task == Task::kRank ? rank_ : locate_));
    }
    return scores;
  }

 private:
  struct Layer {
    Affine attention_norm, attention_in, attention_out, feed_norm, feed_in, feed_out;
    const float* distance_bias;
  };

  const float* Find(const std::string& name, const std::vector<int64_t>& shape) {
    const auto stored = weights_.tensors.find(name);
    if (stored != weights_.tensors.end() && stored->second.shape == shape)
      return stored->second.values.data();
    status_.Update(absl::InvalidArgumentError(
        absl::StrCat("the weights lack the tensor ", name, ", or it has another shape")));
    return nullptr;
  }
  Affine Linear(const std::string& name, int64_t in, int64_t out) {
    return {Find(name + ".weight", {in, out}), Find(name + ".bias", {out}), in, out};
  }
  Affine Norm(const std::string& name) {
    return {Find(name + ".weight", {width_}), Find(name + ".bias", {width_}), width_, width_};
  }

  // Adds the embeddings of a token's features, from `first` to `last`.
  void Embed(const float* table, int64_t width, const TokenFeatures& token, size_t first,
             size_t last, float* sum) const {
    for (size_t feature = first; feature <= last; ++feature) {
      const float* values = table + (starts_[feature] + token[feature]) * width;
      for (int64_t i = 0; i < width; ++i) sum[i] += values[i];
    }
  }

  std::vector<float> Encode(const Row& row, const Affine& head) const {
    const int64_t length = std::ssize(row);
    const int64_t size = length * width_;
    std::vector<float> memory(5 * size);
    float* const tokens = memory.data();
    float* const narrow = tokens + size;
    float* const wide = narrow + size;
    for (int64_t i = 0; i < length; ++i)
      Embed(embedding_, width_, row[i], 0, kFeatureCount - 1, tokens + i * width_);
    for (const Layer& layer : layers_) {
      kernels_.normalize(layer.attention_norm, tokens, length, narrow);
      kernels_.linear(layer.attention_in, narrow, length, Kernels::kStore, wide);
      kernels_.attend(wide, layer.distance_bias, length, width_, narrow);
      kernels_.linear(layer.attention_out, narrow, length, Kernels::kAccumulate, tokens);
      kernels_.normalize(layer.feed_norm, tokens, length, narrow);
      kernels_.linear(layer.feed_in, narrow, length, Kernels::kRectify, wide);
      kernels_.linear(layer.feed_out, wide, length, Kernels::kAccumulate, tokens);
    }
    kernels_.normalize(final_norm_, tokens, length, narrow);
    std::vector<float> scores(length);
    kernels_.linear(head, narrow, length, Kernels::kStore, scores.data());
    return scores;
  }

  // All the parts go through each layer together.
  Scores Weigh(absl::Span<const Row* const> rows) const {
    const int64_t count = std::ssize(rows);
    std::vector<float> memory(2 * count * width_);
    float* input = memory.data();
    float* output = input + count * width_;
    for (int64_t i = 0; i < count; ++i)
      kernels_.gather(facts_, rows[i]->front().data(), std::ssize(*rows[i]) * kFeatureCount, width_,
                      input + i * width_);
    for (const Affine& layer : weighing_) {
      kernels_.linear(layer, input, count, Kernels::kRectify, output);
      std::swap(input, output);
    }
    kernels_.linear(rank_, input, count, Kernels::kStore, output);
    Scores scores;
    scores.reserve(count);
    for (int64_t i = 0; i < count; ++i) scores.emplace_back(rows[i]->size()).front() = output[i];
    return scores;
  }

  std::vector<float> Cloze(const Row& row) const {
    const int64_t length = std::ssize(row);
    std::vector<float> inputs(length * cloze_in_.in);
    float* next = inputs.data();
    for (int64_t i = 0; i < length; ++i) {
      Embed(cloze_embedding_, kClozeWidth, row[i], kFunctionFeature, kDepthFeature, next);
      next += kClozeWidth;
      for (int64_t at = i - kClozeReach; at <= i + kClozeReach; ++at) {
        if (at == i) continue;
        if (at >= 0 && at < length)
          Embed(cloze_embedding_, kClozeWidth, row[at], kWordFeature, kTerminalFeature, next);
        next += kClozeWidth;
      }
    }
    std::vector<float> hidden(length * kClozeHidden);
    std::vector<float> logits(length * kClozeClasses);
    kernels_.linear(cloze_in_, inputs.data(), length, Kernels::kRectify, hidden.data());
    kernels_.linear(cloze_out_, hidden.data(), length, Kernels::kStore, logits.data());
    std::vector<float> scores(length);
    for (int64_t i = 0; i < length; ++i) {
      const float* own = logits.data() + i * kClozeClasses;
      const float most = *std::max_element(own, own + kClozeClasses);
      float total = 0;
      for (int64_t j = 0; j < kClozeClasses; ++j) total += std::exp(own[j] - most);
      scores[i] =
          most + std::log(total) - own[std::min<int64_t>(row[i][kTaskFeature], kClozeClasses - 1)];
    }
    return scores;
  }

  const Weights weights_;
  const Kernels& kernels_;
  const int64_t width_;
  const std::array<int64_t, kFeatureCount + 1> starts_;
  absl::Status status_;
  const float* embedding_;
  std::vector<Layer> layers_;
  Affine final_norm_, locate_, rank_;
  const float* facts_ = nullptr;
  std::vector<Affine> weighing_;
  const float* cloze_embedding_;
  Affine cloze_in_, cloze_out_;
};

}  // namespace

const Kernels& BestKernels() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return avx2::kKernels;
#endif
  return plain::kKernels;
}

absl::StatusOr<std::unique_ptr<Network>> LoadCpuNetwork(Weights weights, const Kernels& kernels) {
  auto network = std::make_unique<CpuNetwork>(std::move(weights), kernels);
  if (!network->status().ok()) return network->status();
  return network;
}

}  // namespace lastmile
