// The build gives each copy of this file, and of Eigen within it, a namespace of its own, so that
// the linker cannot give a plain processor the other copy's code.
#include "models/cpu/kernels.h"

#include <Eigen/Core>

#include "models/architecture.h"

namespace lastmile::LASTMILE_INSTRUCTIONS {
namespace {

using Matrix = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using In = Eigen::Map<const Matrix>;
using Out = Eigen::Map<Matrix>;
using Vector = Eigen::Map<const Eigen::RowVectorXf>;

void Linear(const Affine& layer, const float* input, int64_t rows, Kernels::Finish finish,
            float* output) {
  Out result(output, rows, layer.out);
  if (finish != Kernels::kAccumulate) result.setZero();
  result.rowwise() += Vector(layer.bias, layer.out);
  result.noalias() += In(input, rows, layer.in) * In(layer.weight, layer.in, layer.out);
  if (finish == Kernels::kRectify) result = result.cwiseMax(0.0F);
}

void Normalize(const Affine& layer, const float* input, int64_t rows, float* output) {
  constexpr float kEpsilon = 1e-5F;
  const In tokens(input, rows, layer.in);
  Out result(output, rows, layer.in);
  for (int64_t i = 0; i < rows; ++i) {
    auto row = result.row(i).array();
    row = tokens.row(i).array() - tokens.row(i).mean();
    const float scale = 1 / __builtin_sqrtf(row.square().mean() + kEpsilon);
    row =
        row * scale * Vector(layer.weight, layer.in).array() + Vector(layer.bias, layer.in).array();
  }
}

void Attend(const float* parts, const float* bias, int64_t rows, int64_t width, float* output) {
  const int64_t head_width = width / kHeads;
  const float scale = 1 / __builtin_sqrtf(static_cast<float>(head_width));
  const In all(parts, rows, 3 * width);
  Out result(output, rows, width);
  Matrix logits(rows, rows);
  Eigen::RowVectorXf by_distance(2 * rows);
  for (int64_t head = 0; head < kHeads; ++head) {
    const auto part = [&](int64_t which) {
      return all.middleCols(which * width + head * head_width, head_width);
    };
    for (int64_t distance = -rows; distance < rows; ++distance) {
      const int64_t near = distance < -kFarthest  ? -kFarthest
                           : distance > kFarthest ? kFarthest
                                                  : distance;
      by_distance[distance + rows] = bias[(near + kFarthest) * kHeads + head];
    }
    logits.noalias() = scale * part(0) * part(1).transpose();
    for (int64_t i = 0; i < rows; ++i) {
      logits.row(i) += by_distance.segment(rows - i, rows);
      logits.row(i).array() -= logits.row(i).maxCoeff();
    }
    logits = logits.array().exp();
    for (int64_t i = 0; i < rows; ++i) logits.row(i) *= 1 / logits.row(i).sum();
    result.middleCols(head * head_width, head_width).noalias() = logits * part(2);
  }
}

void Gather(const float* table, const uint16_t* facts, int64_t count, int64_t width,
            float* output) {
  Eigen::Map<Eigen::RowVectorXf> sum(output, width);
  sum = Vector(table, width);
  for (int64_t i = 0; i < count; ++i) {
    if (facts[i] != 0) sum += Vector(table + facts[i] * width, width);
  }
  sum = sum.cwiseMax(0.0F);
}

}  // namespace

const Kernels kKernels = {Linear, Normalize, Attend, Gather};

}  // namespace lastmile::LASTMILE_INSTRUCTIONS
