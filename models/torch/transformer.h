// The networks: a small transformer that locates, the ranker, and the paper's cloze head.
#pragma once

#include <ATen/ATen.h>

#include <map>
#include <string>
#include <vector>

#include "models/backend.h"

namespace lastmile {

// Rows padded to one length.
struct PaddedBatch {
  static PaddedBatch From(absl::Span<const Row* const> rows, int64_t words, at::Device device);

  at::Tensor features;  // [rows, length, kFeatureCount], as indices into one embedding table.
  at::Tensor present;   // [rows, length]: 1 for a token and 0 for padding.
};

// Its methods throw what libtorch throws.
class Transformer {
 public:
  // Draws random values if the weights have no tensors.
  Transformer(const Weights& weights, at::Device device);

  PaddedBatch Pad(absl::Span<const Row* const> rows) const {
    return PaddedBatch::From(rows, words_, device_);
  }
  // [rows, length], with zero for padding. Not for kWeigh.
  at::Tensor Forward(Task task, const PaddedBatch& batch) const;
  // [rows]: the cost of each part.
  at::Tensor Weigh(absl::Span<const Row* const> rows) const;
  // [rows, length]: the class that kCloze must predict.
  at::Tensor ClozeClasses(const PaddedBatch& batch) const;

  const std::map<std::string, at::Tensor>& parameters() const { return parameters_; }
  at::Device device() const { return device_; }

 private:
  struct Affine {
    at::Tensor weight;
    at::Tensor bias;
  };
  struct Layer {
    Affine attention_norm, attention_in, attention_out, feed_norm, feed_in, feed_out;
    at::Tensor distance_bias;
  };

  at::Tensor Add(const Weights& weights, const std::string& name, at::IntArrayRef shape,
                 double spread, double mean = 0);
  Affine AddLinear(const Weights& weights, const std::string& name, int64_t in, int64_t out,
                   double gain = 1);
  Affine AddNorm(const Weights& weights, const std::string& name);

  at::Tensor Encode(const PaddedBatch& batch) const;
  at::Tensor Attend(const Layer& layer, const at::Tensor& tokens, const at::Tensor& mask) const;
  at::Tensor Cloze(const PaddedBatch& batch) const;

  const int64_t width_;
  const int64_t words_;
  const Task ranker_;
  const at::Device device_;
  std::map<std::string, at::Tensor> parameters_;

  at::Tensor embedding_;
  at::Tensor distances_;  // [kMaxRowTokens, kMaxRowTokens]: indices into a distance_bias.
  std::vector<Layer> layers_;
  Affine final_norm_, locate_, rank_;
  at::Tensor facts_;
  std::vector<Affine> weighing_;
  at::Tensor cloze_embedding_;
  Affine cloze_in_, cloze_out_;
};

}  // namespace lastmile
