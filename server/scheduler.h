// The search threads, shared fairly among three sorts of work.
#pragma once

#include <array>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace lastmile {

enum class Lane : uint8_t {
  kQuick,  // Single calls.
  kBulk,   // The items of batches.
  kHard,   // Large requests, and those that outran a short trial. They never hold every thread.
};
inline constexpr size_t kLaneCount = 3;

// The lane that has had the least time goes next, so none starves. Any thread may call it.
class Scheduler {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Scheduler(size_t threads);
  // Runs what is queued first.
  ~Scheduler();

  void Post(Lane lane, std::function<void()> task);

  size_t queued(Lane lane) const;
  // How long a task would wait behind those queued and `more` others, at recent speeds.
  Clock::duration ExpectedWait(Lane lane, size_t more = 0) const;

 private:
  struct Queue {
    std::deque<std::function<void()>> tasks;
    size_t running = 0;
    size_t most_running = 0;
    Clock::duration used{};
    Clock::duration usual_task{};
  };

  Queue* NextQueue();
  void Work();

  mutable std::mutex mutex_;  // Guards all but the threads.
  std::condition_variable ready_;
  std::array<Queue, kLaneCount> queues_;
  Clock::duration least_used_{};
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace lastmile
