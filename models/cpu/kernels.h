// The arithmetic of the networks, compiled once for each set of vector instructions. Every matrix
// has a row for each token.
#pragma once

#include <cstdint>

namespace lastmile {

struct Affine {
  const float* weight = nullptr;
  const float* bias = nullptr;
  int64_t in = 0;
  int64_t out = 0;
};

struct Kernels {
  enum Finish : uint8_t { kStore, kRectify, kAccumulate };

  void (*linear)(const Affine& layer, const float* input, int64_t rows, Finish finish,
                 float* output);
  void (*normalize)(const Affine& layer, const float* input, int64_t rows, float* output);
  // `parts` holds each token's queries, keys and values. `bias` is by distance, then by head.
  void (*attend)(const float* parts, const float* bias, int64_t rows, int64_t width, float* output);
  // The rectified sum of the table's first row, and of its rows for a part's facts.
  void (*gather)(const float* table, const uint16_t* facts, int64_t count, int64_t width,
                 float* output);
};

namespace plain {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}

}  // namespace lastmile
