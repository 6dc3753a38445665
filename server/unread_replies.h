// The gRPC calls whose replies are on their way, so that those which nobody reads can be cut.
#pragma once

#include <grpcpp/server_context.h>

#include <chrono>
#include <list>
#include <mutex>
#include <utility>

namespace lastmile {

// Any thread may call it.
class UnreadReplies {
 public:
  using Clock = std::chrono::steady_clock;
  using Entries = std::list<std::pair<Clock::time_point, grpc::CallbackServerContext*>>;

  Entries::iterator Add(grpc::CallbackServerContext* context) {
    const std::lock_guard lock(mutex_);
    return entries_.emplace(entries_.end(), Clock::now(), context);
  }

  void Remove(Entries::iterator entry) {
    const std::lock_guard lock(mutex_);
    entries_.erase(entry);
  }

  void CancelOlderThan(Clock::duration age) {
    const std::lock_guard lock(mutex_);
    while (!entries_.empty() && Clock::now() - entries_.front().first > age) {
      entries_.front().first = Clock::now();
      entries_.splice(entries_.end(), entries_, entries_.begin());
      entries_.back().second->TryCancel();
    }
  }

 private:
  std::recursive_mutex mutex_;  // Cancelling a call may end it on the same thread.
  Entries entries_;             // The oldest first.
};

}  // namespace lastmile
