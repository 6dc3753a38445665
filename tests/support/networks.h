// Networks that misbehave on demand.
#pragma once

#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "models/backend.h"

namespace lastmile {

// Scores each token with its word, so that a row's answer can be told from another's.
class ScriptedNetwork final : public Network {
 public:
  enum Behaviour : uint8_t { kAnswer, kThrow, kHang };

  absl::StatusOr<Scores> Score(Task /*task*/, absl::Span<const Row* const> rows) override {
    std::unique_lock lock(mutex_);
    batch_rows_.push_back(rows.size());
    changed_.notify_all();
    changed_.wait(lock, [this] { return behaviour_ != kHang; });
    if (behaviour_ == kThrow) throw std::runtime_error("out of memory");
    Scores scores;
    for (const Row* row : rows) scores.emplace_back(row->size(), row->front()[kWordFeature]);
    return scores;
  }

  void Set(Behaviour behaviour) {
    const std::lock_guard lock(mutex_);
    behaviour_ = behaviour;
    changed_.notify_all();
  }

  // The sizes of the batches so far, once there are that many.
  std::vector<size_t> AwaitBatches(size_t count) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return batch_rows_.size() >= count; });
    return batch_rows_;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  Behaviour behaviour_ = kAnswer;
  std::vector<size_t> batch_rows_;
};

}  // namespace lastmile
