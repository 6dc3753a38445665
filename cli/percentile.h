// Percentiles of measured times.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace lastmile {

// By nearest rank. Zero if there are no values.
inline double Percentile(const std::vector<double>& sorted, double percent) {
  if (sorted.empty()) return 0;
  const auto rank =
      static_cast<size_t>(std::ceil(percent / 100 * static_cast<double>(sorted.size())));
  return sorted[std::clamp<size_t>(rank, 1, sorted.size()) - 1];
}

}  // namespace lastmile
