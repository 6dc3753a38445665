// The sizes of the networks, which both back ends share.
#pragma once

#include <array>
#include <cstdint>

#include "engine/model.h"

namespace lastmile {

inline constexpr int64_t kHeads = 4;
inline constexpr int64_t kFeedFactor = 2;
// Tokens further apart than this look equally far.
inline constexpr int64_t kFarthest = 12;
// The cloze head sees this many tokens on each side.
inline constexpr int64_t kClozeReach = 3;
inline constexpr int64_t kClozeWidth = 24;
inline constexpr int64_t kClozeHidden = 96;
inline constexpr int64_t kClozeClasses = kFeatureSizes[kTerminalFeature];

// Where each feature's values start in the embedding table. The last entry is its size.
inline std::array<int64_t, kFeatureCount + 1> FeatureStarts(int64_t words) {
  std::array<int64_t, kFeatureCount + 1> starts{};
  for (size_t i = 0; i < kFeatureCount; ++i)
    starts[i + 1] = starts[i] + (kFeatureSizes[i] == 0 ? words : kFeatureSizes[i]);
  return starts;
}

}  // namespace lastmile
