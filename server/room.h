// A call's share of the bytes that the server lets calls hold.
#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "absl/status/status.h"

namespace lastmile {

// It is given back when it is destroyed. Any thread may call it.
class Room {
 public:
  struct Pool {
    size_t limit = 0;
    std::function<absl::Status()> refuse;
    std::atomic<size_t> used = 0;
  };

  // It grows only while the pool holds no more than `limit`.
  Room(std::shared_ptr<Pool> pool, size_t limit) : pool_(std::move(pool)), limit_(limit) {}
  Room(const Room&) = delete;
  Room& operator=(const Room&) = delete;
  ~Room() { pool_->used -= size_; }

  // A call that is alone may pass the limit, or it could never be served.
  absl::Status Grow(size_t bytes) {
    const size_t before = pool_->used.fetch_add(bytes);
    if (before + bytes > limit_ && before > size_) {
      pool_->used -= bytes;
      return pool_->refuse();
    }
    size_ += bytes;
    return absl::OkStatus();
  }

  // These two are for a reply, which is there whether it fits or not.
  void Add(size_t bytes) {
    size_ += bytes;
    pool_->used += bytes;
  }
  void Hold(size_t bytes) { pool_->used += bytes - size_.exchange(bytes); }

  // Whether replies have taken the pool so far past its limit that this call must give way.
  bool is_crowded_out() const {
    const size_t own = size_;
    const size_t used = pool_->used;
    return used > 2 * pool_->limit && used > own + pool_->limit;
  }

 private:
  const std::shared_ptr<Pool> pool_;
  const size_t limit_;
  std::atomic<size_t> size_ = 0;
};

}  // namespace lastmile
