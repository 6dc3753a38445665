// Holds our values against those that Excel stored. Where they differ we are wrong, and so is all
// that would follow from them.
#pragma once

#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "calc/cells/book.h"

namespace lastmile::calc {

// Functions that search, such as IRR, stop a little short of the answer, and each in its own way.
inline bool AreNear(double ours, double excels) {
  return std::abs(ours - excels) <= std::max(1e-7 * std::abs(excels), 1e-9);
}

class Reviewer {
 public:
  // It must outlive this.
  explicit Reviewer(const Book& book) : book_(book) {}

  // A Results::Review.
  Value Review(uint32_t formula, const Rect& cells, absl::Span<Value> values);

  void BeginPass() { disagreeing_.clear(); }
  // What the last pass found then holds even once the book has lost Excel's values.
  void KeepVerdicts() { distrusted_.merge(disagreeing_); }
  // The formula there is unknown, whatever it gives.
  void Distrust(Place place, Value unknown);

 private:
  const Book& book_;
  // All by cell.
  absl::flat_hash_map<uint64_t, Value> distrusted_;
  absl::flat_hash_map<uint64_t, Value> disagreeing_;
  // Our number and Excel's, where only their last digits differ.
  absl::flat_hash_map<uint64_t, std::pair<double, double>> near_;
};

}  // namespace lastmile::calc
