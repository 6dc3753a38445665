#include "models/torch/transformer.h"

#include <cmath>
#include <stdexcept>

#include "models/architecture.h"

namespace lastmile {
namespace {

constexpr double kMasked = -1e4;

}  // namespace

PaddedBatch PaddedBatch::From(absl::Span<const Row* const> rows, int64_t words, at::Device device) {
  const auto count = static_cast<int64_t>(rows.size());
  int64_t length = 0;
  for (const Row* row : rows) length = std::max(length, static_cast<int64_t>(row->size()));
  // Pinned memory lets the copy overlap other workers' kernels. libtorch reuses the
  // buffers, and holds each until its copy is done.
  const at::TensorOptions host = at::TensorOptions().pinned_memory(device.is_cuda());
  const at::Tensor features = at::zeros({count, length, kFeatureCount}, host.dtype(at::kLong));
  const at::Tensor present = at::zeros({count, length}, host.dtype(at::kFloat));
  auto* feature = features.data_ptr<int64_t>();
  auto* flag = present.data_ptr<float>();
  const auto starts = FeatureStarts(words);
  for (int64_t i = 0; i < count; ++i) {
    int64_t at = i * length;
    for (const TokenFeatures& token : *rows[i]) {
      for (size_t f = 0; f < kFeatureCount; ++f)
        feature[at * kFeatureCount + f] = starts[f] + token[f];
      flag[at++] = 1;
    }
  }
  return {features.to(device, /*non_blocking=*/true), present.to(device, /*non_blocking=*/true)};
}

Transformer::Transformer(const Weights& weights, at::Device device)
    : width_(weights.width),
      words_(static_cast<int64_t>(weights.vocabulary.size())),
      ranker_(weights.ranker),
      device_(device) {
  if (width_ % kHeads != 0) throw std::invalid_argument("the width must be a multiple of 4");
  const int64_t features = FeatureStarts(words_).back();
  // A value that training never meets says nothing, and takes no room once compressed. So only the
  // first rows of a table, which are sure to be met, start out random.
  const auto add_table = [&](const char* name, int64_t rows, int64_t width, int64_t met,
                             double spread) {
    at::Tensor table = Add(weights, name, {rows, width}, spread);
    if (weights.tensors.empty()) table.slice(0, met).zero_();
    return table;
  };
  embedding_ = add_table("embedding", features, width_, words_, 0.3);
  const at::Tensor places = at::arange(int64_t{kMaxRowTokens}, at::device(device).dtype(at::kLong));
  distances_ = (places.unsqueeze(0) - places.unsqueeze(1)).clamp(-kFarthest, kFarthest) + kFarthest;
  for (int i = 0; i < weights.layers; ++i) {
    const std::string name = "layer" + std::to_string(i);
    layers_.push_back({AddNorm(weights, name + ".attention_norm"),
                       AddLinear(weights, name + ".attention_in", width_, 3 * width_),
                       AddLinear(weights, name + ".attention_out", width_, width_, 0.4),
                       AddNorm(weights, name + ".feed_norm"),
                       AddLinear(weights, name + ".feed_in", width_, kFeedFactor * width_),
                       AddLinear(weights, name + ".feed_out", kFeedFactor * width_, width_, 0.4),
                       Add(weights, name + ".distance_bias", {2 * kFarthest + 1, kHeads}, 0.1)});
    if (!weights.tensors.empty()) continue;
    // Two heads start out looking at the neighbours, which they would be slow to learn.
    layers_.back().distance_bias[kFarthest - 1][0] += 4;
    layers_.back().distance_bias[kFarthest + 1][1] += 4;
  }
  final_norm_ = AddNorm(weights, "final_norm");
  locate_ = AddLinear(weights, "locate", width_, 1);
  // Untrained, the ranker leaves the search's order as it is.
  rank_ = AddLinear(weights, "rank", width_, 1, 0);
  cloze_embedding_ = add_table("cloze.embedding", features, kClozeWidth, words_, 0.3);
  cloze_in_ = AddLinear(weights, "cloze.in", (2 * kClozeReach + 1) * kClozeWidth, kClozeHidden);
  cloze_out_ = AddLinear(weights, "cloze.out", kClozeHidden, kClozeClasses);
  if (ranker_ != Task::kWeigh) return;
  facts_ = add_table("facts", kFactCount, width_, 1, 0.1);
  for (int i = 0; i < weights.layers; ++i)
    weighing_.push_back(AddLinear(weights, "weigh" + std::to_string(i), width_, width_, 1.4));
}

at::Tensor Transformer::Add(const Weights& weights, const std::string& name, at::IntArrayRef shape,
                            double spread, double mean) {
  at::Tensor tensor;
  if (weights.tensors.empty()) {
    tensor = at::randn(shape) * spread + mean;
  } else {
    const auto stored = weights.tensors.find(name);
    if (stored == weights.tensors.end() || stored->second.shape != shape) {
      throw std::invalid_argument("the weights lack the tensor " + name +
                                  ", or it has another shape");
    }
    tensor = at::empty(shape);
    std::copy(stored->second.values.begin(), stored->second.values.end(), tensor.data_ptr<float>());
  }
  return parameters_[name] = tensor.to(device_);
}

Transformer::Affine Transformer::AddLinear(const Weights& weights, const std::string& name,
                                           int64_t in, int64_t out, double gain) {
  return {Add(weights, name + ".weight", {in, out}, gain / std::sqrt(in)),
          Add(weights, name + ".bias", {out}, 0)};
}

Transformer::Affine Transformer::AddNorm(const Weights& weights, const std::string& name) {
  return {Add(weights, name + ".weight", {width_}, 0, 1),
          Add(weights, name + ".bias", {width_}, 0)};
}

at::Tensor Transformer::Attend(const Layer& layer, const at::Tensor& tokens,
                               const at::Tensor& mask) const {
  const int64_t rows = mask.size(0);
  const int64_t length = mask.size(3);
  const int64_t head_width = width_ / kHeads;
  const std::vector<at::Tensor> parts =
      at::addmm(layer.attention_in.bias, tokens, layer.attention_in.weight)
          .view({rows, length, 3, kHeads, head_width})
          .permute({2, 0, 3, 1, 4})
          .reshape({3, rows * kHeads, length, head_width})
          .unbind();
  const at::Tensor bias =
      at::embedding(layer.distance_bias, distances_.narrow(0, 0, length).narrow(1, 0, length))
          .permute({2, 0, 1})
          .contiguous();
  const at::Tensor logits =
      at::baddbmm((bias + mask).view({rows * kHeads, length, length}), parts[0],
                  parts[1].transpose(1, 2), 1, 1 / std::sqrt(head_width));
  const at::Tensor mixed = at::bmm(logits.softmax(-1), parts[2])
                               .view({rows, kHeads, length, head_width})
                               .transpose(1, 2)
                               .reshape({rows * length, width_});
  return at::addmm(layer.attention_out.bias, mixed, layer.attention_out.weight);
}

at::Tensor Transformer::Encode(const PaddedBatch& batch) const {
  const auto normed = [this](const Affine& norm, const at::Tensor& input) {
    return at::layer_norm(input, {width_}, norm.weight, norm.bias);
  };
  const at::Tensor mask = ((1 - batch.present) * kMasked).view({batch.present.size(0), 1, 1, -1});
  at::Tensor tokens = at::embedding(embedding_, batch.features.view({-1, kFeatureCount})).sum(1);
  for (const Layer& layer : layers_) {
    tokens = tokens + Attend(layer, normed(layer.attention_norm, tokens), mask);
    const at::Tensor hidden =
        at::addmm(layer.feed_in.bias, normed(layer.feed_norm, tokens), layer.feed_in.weight)
            .relu_();
    tokens = tokens + at::addmm(layer.feed_out.bias, hidden, layer.feed_out.weight);
  }
  return normed(final_norm_, tokens);
}

at::Tensor Transformer::ClozeClasses(const PaddedBatch& batch) const {
  return (batch.features.select(2, kTaskFeature) - FeatureStarts(words_)[kTaskFeature])
      .clamp(0, kClozeClasses - 1);
}

// A token is predicted from its neighbours' words and the parser's state before it.
at::Tensor Transformer::Cloze(const PaddedBatch& batch) const {
  const int64_t length = batch.present.size(1);
  const auto embed = [&](int64_t first, int64_t last) {
    return at::embedding(cloze_embedding_, batch.features.slice(2, first, last + 1)).sum(2);
  };
  const at::Tensor words =
      at::constant_pad_nd(embed(kWordFeature, kTerminalFeature) * batch.present.unsqueeze(2),
                          {0, 0, kClozeReach, kClozeReach});
  std::vector<at::Tensor> inputs = {embed(kFunctionFeature, kDepthFeature)};
  for (int64_t shift = 0; shift <= 2 * kClozeReach; ++shift) {
    if (shift != kClozeReach) inputs.push_back(words.narrow(1, shift, length));
  }
  const at::Tensor hidden =
      at::addmm(cloze_in_.bias, at::cat(inputs, 2).flatten(0, 1), cloze_in_.weight).relu_();
  return -at::addmm(cloze_out_.bias, hidden, cloze_out_.weight)
              .log_softmax(1)
              .gather(1, ClozeClasses(batch).reshape({-1, 1}));
}

at::Tensor Transformer::Weigh(absl::Span<const Row* const> rows) const {
  if (ranker_ != Task::kWeigh) throw std::invalid_argument("the weights have another ranker");
  std::vector<int64_t> facts;
  std::vector<int64_t> starts;
  for (const Row* row : rows) {
    starts.push_back(static_cast<int64_t>(facts.size()));
    // The first row of the table is every part's bias.
    facts.push_back(0);
    for (const TokenFeatures& some : *row)
      std::copy_if(some.begin(), some.end(), std::back_inserter(facts),
                   [](uint16_t fact) { return fact != 0; });
  }
  at::Tensor hidden = std::get<0>(at::embedding_bag(facts_, at::tensor(facts).to(device_),
                                                    at::tensor(starts).to(device_)))
                          .relu();
  for (const Affine& layer : weighing_)
    hidden = at::addmm(layer.bias, hidden, layer.weight).relu_();
  return at::addmm(rank_.bias, hidden, rank_.weight).flatten();
}

at::Tensor Transformer::Forward(Task task, const PaddedBatch& batch) const {
  if (task == Task::kRank && ranker_ != task)
    throw std::invalid_argument("the weights have another ranker");
  const Affine& head = task == Task::kRank ? rank_ : locate_;
  const at::Tensor scores =
      task == Task::kCloze ? Cloze(batch) : at::addmm(head.bias, Encode(batch), head.weight);
  return scores.view_as(batch.present) * batch.present;
}

}  // namespace lastmile
