// What is learnt of a range once, for all the formulas of a fill that read it.
#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "absl/container/node_hash_map.h"
#include "calc/values/decimal.h"
#include "calc/values/value.h"

namespace lastmile::calc {

// All that SUM, COUNT, AVERAGE, MIN and MAX need.
struct Tally {
  void Add(double number) {
    before_last = sum;
    last = number;
    sum += number;
    least = std::min(least, number);
    most = std::max(most, number);
    ++numbers;
  }
  // As a range's values count: text and logical values are passed over.
  void Add(const Value& value) {
    ++values;
    if (value.is_number() || value.is_omitted()) return Add(value.number());
    if (value.is_error() && error.is_blank()) error = value;
  }
  void Add(const Tally& other);

  Value Sum() const { return error.is_error() ? error : SumOrZero(before_last, last); }
  Value Average() const {
    return error.is_error() ? error : numbers == 0 ? Error::kDiv0 : Value(sum / numbers);
  }
  Value Least() const { return error.is_error() ? error : numbers == 0 ? 0 : least; }
  Value Most() const { return error.is_error() ? error : numbers == 0 ? 0 : most; }

  double sum = 0;
  double before_last = 0;
  double last = 0;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  double numbers = 0;
  double values = 0;
  Value error;  // The first.
};

// Only values that will not change are in a memo, so none goes stale.
class Memos {
 public:
  // A smaller range is quicker to read again.
  static constexpr uint32_t kLeastSize = 16;

  // Both cover their range's first `rows`, and are carried on when a longer range has that start.
  struct Total {
    uint32_t rows = 0;
    Tally tally;
  };
  struct Index {
    uint32_t rows = 0;
    uint32_t uses = 0;
    absl::flat_hash_map<uint64_t, absl::InlinedVector<uint32_t, 4>> rows_by_key;
  };
  struct Sorted {
    bool is_made = false;
    std::vector<double> numbers;
    Value error;
  };

  // Each stays valid until Trim.
  Total& TotalFor(std::string key) { return Find(totals_, std::move(key)); }
  Index& IndexFor(std::string key) { return Find(indexes_, std::move(key)); }
  Sorted& SortedFor(std::string key) { return Find(sorted_, std::move(key)); }

  // Notes that one has grown.
  void Weigh(size_t bytes) { bytes_ += bytes; }
  // Forgets them all if they take too much memory.
  void Trim() {
    constexpr size_t kMostBytes = size_t{128} << 20;
    if (bytes_ > kMostBytes) *this = {};
  }

 private:
  template <typename Memo>
  Memo& Find(absl::node_hash_map<std::string, Memo>& memos, std::string key) {
    const size_t size = key.size() + sizeof(std::string) + sizeof(Memo);
    const auto [entry, is_new] = memos.try_emplace(std::move(key));
    if (is_new) bytes_ += size;
    return entry->second;
  }

  absl::node_hash_map<std::string, Total> totals_;
  absl::node_hash_map<std::string, Index> indexes_;
  absl::node_hash_map<std::string, Sorted> sorted_;
  size_t bytes_ = 0;
};

inline void Tally::Add(const Tally& other) {
  if (other.numbers > 0) {
    before_last = sum + other.before_last;
    last = other.last;
  }
  sum += other.sum;
  least = std::min(least, other.least);
  most = std::max(most, other.most);
  numbers += other.numbers;
  values += other.values;
  if (error.is_blank()) error = other.error;
}

}  // namespace lastmile::calc
