// A call's share of the bytes that the server lets calls hold.
#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "absl/status/status.h"

namespace lastmile {

// It is given back when it is destroyed. For one thread at a time.
class Room {
 public:
  struct Pool {
    size_t limit = 0;
    std::function<absl::Status()> refuse;
    std::atomic<size_t> used = 0;
  };

  explicit Room(std::shared_ptr<Pool> pool) : pool_(std::move(pool)) {}
  Room(const Room&) = delete;
  Room& operator=(const Room&) = delete;
  ~Room() { pool_->used -= size_; }

  // A call that is alone may pass the limit, or it could never be served.
  absl::Status Grow(size_t bytes) {
    const size_t before = pool_->used.fetch_add(bytes);
    if (before + bytes > pool_->limit && before > size_) {
      pool_->used -= bytes;
      return pool_->refuse();
    }
    size_ += bytes;
    return absl::OkStatus();
  }

 private:
  const std::shared_ptr<Pool> pool_;
  size_t size_ = 0;
};

}  // namespace lastmile
