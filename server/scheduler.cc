#include "server/scheduler.h"

#include <algorithm>

namespace lastmile {
namespace {

// The usual time of a task is an average over about this many. Quick tasks are often held up
// for many times their own length, and a jumpy average would let the queue overfill.
constexpr int kTasksAveraged = 64;
constexpr int kQuickTasksAveraged = 512;

}  // namespace

Scheduler::Scheduler(size_t threads) {
  for (Queue& queue : queues_) queue.most_running = threads;
  queues_[static_cast<size_t>(Lane::kHard)].most_running = std::max<size_t>(threads - 1, 1);
  // With one core, the system shares it between a hard formula and the rest.
  for (size_t i = 0; i < std::max<size_t>(threads, 2); ++i)
    threads_.emplace_back([this] { Work(); });
}

Scheduler::~Scheduler() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  ready_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Scheduler::Post(Lane lane, std::function<void()> task) {
  {
    const std::lock_guard lock(mutex_);
    Queue& queue = queues_[static_cast<size_t>(lane)];
    // A lane saves up no time while it is idle.
    queue.used = std::max(queue.used, least_used_);
    queue.tasks.push_back(std::move(task));
  }
  ready_.notify_one();
}

size_t Scheduler::queued(Lane lane) const {
  const std::lock_guard lock(mutex_);
  return queues_[static_cast<size_t>(lane)].tasks.size();
}

Scheduler::Clock::duration Scheduler::ExpectedWait(Lane lane, size_t more) const {
  const std::lock_guard lock(mutex_);
  const Queue& queue = queues_[static_cast<size_t>(lane)];
  const auto rivals = std::count_if(queues_.begin(), queues_.end(), [&](const Queue& other) {
    return &other != &queue && !other.tasks.empty();
  });
  return queue.usual_task * static_cast<int64_t>(queue.tasks.size() + more) * (1 + rivals) /
         static_cast<int64_t>(queue.most_running);
}

Scheduler::Queue* Scheduler::NextQueue() {
  Queue* next = nullptr;
  for (Queue& queue : queues_) {
    if (queue.tasks.empty() || queue.running == queue.most_running) continue;
    if (next == nullptr || queue.used < next->used) next = &queue;
  }
  return next;
}

void Scheduler::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    Queue* queue = NextQueue();
    if (queue == nullptr) {
      if (stopping_) return;
      ready_.wait(lock);
      continue;
    }
    std::function<void()> task = std::move(queue->tasks.front());
    queue->tasks.pop_front();
    least_used_ = std::max(least_used_, queue->used);
    ++queue->running;
    // A hard task that had to wait for this thread's last may now go to another.
    if (NextQueue() != nullptr) ready_.notify_one();
    lock.unlock();
    const Clock::time_point start = Clock::now();
    task();
    task = nullptr;
    const Clock::duration spent = Clock::now() - start;
    lock.lock();
    --queue->running;
    queue->used += spent;
    const bool is_quick = queue == &queues_[static_cast<size_t>(Lane::kQuick)];
    queue->usual_task +=
        (spent - queue->usual_task) / (is_quick ? kQuickTasksAveraged : kTasksAveraged);
  }
}

}  // namespace lastmile
