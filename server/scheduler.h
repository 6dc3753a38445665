// The threads that calls run on. Those that search are shared fairly among three sorts of work.
#pragma once

#include <array>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/types/span.h"

namespace lastmile {

enum class Lane : uint8_t {
  kQuick,  // Single calls.
  kBulk,   // The items of batches.
  kHard,   // Large requests, and those that outran a short trial. They never hold every thread.
  // A check of files takes seconds, and even hard formulas must not wait for that. So it has
  // threads of its own, which give way to all others.
  kFiles,
};
inline constexpr size_t kLaneCount = 4;

// The lane that has had the least time goes next, so none starves. Any thread may call it.
class Scheduler {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Scheduler(size_t threads, size_t file_threads = 1);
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

  // Threads that serve the same lanes.
  struct Crew {
    absl::Span<Queue> queues;
    std::condition_variable ready = {};
    Clock::duration least_used = {};
  };

  static Queue* NextQueue(const Crew& crew);
  void Work(Crew& crew);

  mutable std::mutex mutex_;  // Guards all but the threads.
  std::array<Queue, kLaneCount> queues_;
  Crew searchers_ = {absl::MakeSpan(queues_).first(kLaneCount - 1)};
  Crew checkers_ = {absl::MakeSpan(queues_).last(1)};
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace lastmile
