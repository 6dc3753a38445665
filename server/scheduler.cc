#include "server/scheduler.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

namespace lastmile {
namespace {

// The usual time of a task is an average over about this many. Quick tasks are often held up
// for many times their own length, and a jumpy average would let the queue overfill.
constexpr int kTasksAveraged = 64;
constexpr int kQuickTasksAveraged = 512;
// Such a thread gets about a tenth of a core that another wants too.
constexpr int kFileNiceness = 10;

}  // namespace

Scheduler::Scheduler(size_t threads, size_t file_threads) {
  for (Queue& queue : queues_) queue.most_running = threads;
  queues_[static_cast<size_t>(Lane::kHard)].most_running = std::max<size_t>(threads - 1, 1);
  // With one core, the system shares it between a hard formula and the rest.
  for (size_t i = 0; i < std::max<size_t>(threads, 2); ++i)
    threads_.emplace_back([this] { Work(searchers_); });
  checkers_.queues[0].most_running = file_threads;
  for (size_t i = 0; i < file_threads; ++i) {
    threads_.emplace_back([this] {
      setpriority(PRIO_PROCESS, gettid(), std::max(getpriority(PRIO_PROCESS, 0), kFileNiceness));
      Work(checkers_);
    });
  }
}

Scheduler::~Scheduler() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  searchers_.ready.notify_all();
  checkers_.ready.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Scheduler::Post(Lane lane, std::function<void()> task) {
  Crew& crew = lane == Lane::kFiles ? checkers_ : searchers_;
  {
    const std::lock_guard lock(mutex_);
    Queue& queue = queues_[static_cast<size_t>(lane)];
    // A lane saves up no time while it is idle.
    queue.used = std::max(queue.used, crew.least_used);
    queue.tasks.push_back(std::move(task));
  }
  crew.ready.notify_one();
}

size_t Scheduler::queued(Lane lane) const {
  const std::lock_guard lock(mutex_);
  return queues_[static_cast<size_t>(lane)].tasks.size();
}

Scheduler::Clock::duration Scheduler::ExpectedWait(Lane lane, size_t more) const {
  const std::lock_guard lock(mutex_);
  const Queue& queue = queues_[static_cast<size_t>(lane)];
  const absl::Span<Queue> shared = (lane == Lane::kFiles ? checkers_ : searchers_).queues;
  const auto rivals = std::count_if(shared.begin(), shared.end(), [&](const Queue& other) {
    return &other != &queue && !other.tasks.empty();
  });
  return queue.usual_task * static_cast<int64_t>(queue.tasks.size() + more) * (1 + rivals) /
         static_cast<int64_t>(queue.most_running);
}

Scheduler::Queue* Scheduler::NextQueue(const Crew& crew) {
  Queue* next = nullptr;
  for (Queue& queue : crew.queues) {
    if (queue.tasks.empty() || queue.running == queue.most_running) continue;
    if (next == nullptr || queue.used < next->used) next = &queue;
  }
  return next;
}

void Scheduler::Work(Crew& crew) {
  std::unique_lock lock(mutex_);
  while (true) {
    Queue* queue = NextQueue(crew);
    if (queue == nullptr) {
      if (stopping_) return;
      crew.ready.wait(lock);
      continue;
    }
    std::function<void()> task = std::move(queue->tasks.front());
    queue->tasks.pop_front();
    crew.least_used = std::max(crew.least_used, queue->used);
    ++queue->running;
    // A hard task that had to wait for this thread's last may now go to another.
    if (NextQueue(crew) != nullptr) crew.ready.notify_one();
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
