#include "models/pool.h"

#include <algorithm>
#include <exception>
#include <utility>

namespace lastmile {

ModelPool::ModelPool(Options options) : options_(std::move(options)) {
  for (size_t i = 0; i < options_.workers; ++i) threads_.emplace_back([this] { Work(); });
  threads_.emplace_back([this] { WatchDeadlines(); });
}

ModelPool::~ModelPool() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  Wake();
  for (std::thread& thread : threads_) thread.join();
  for (Job& job : queued_) {
    if (job.done) job.done(absl::UnavailableError("the model pool has stopped"));
  }
}

void ModelPool::Submit(std::shared_ptr<Network> network, Query query, Model::Callback done) {
  size_t longest = 0;
  for (const Row& row : query.rows) longest = std::max(longest, row.size());
  Lock lock(mutex_);
  if (queued_.size() >= options_.max_queued || stopping_) {
    lock.unlock();
    done(absl::ResourceExhaustedError("the model's queue is full"));
    return;
  }
  // Deadlines mostly rise, so the watcher is seldom woken.
  const bool sooner = query.deadline < next_watch_;
  if (sooner) next_watch_ = query.deadline;
  queued_.push_back({std::move(network), std::move(query), std::move(done), Now(), longest});
  lock.unlock();
  work_.notify_one();
  if (sooner) watch_.notify_one();
}

size_t ModelPool::queued() const {
  const Lock lock(mutex_);
  return queued_.size();
}

void ModelPool::Wake() {
  const Lock lock(mutex_);
  work_.notify_all();
  watch_.notify_all();
}

void ModelPool::Wait(std::condition_variable& condition, Lock& lock,
                     Clock::time_point until) const {
  if (options_.now || until == Clock::time_point::max()) {
    condition.wait(lock);
  } else {
    condition.wait_until(lock, until);
  }
}

void ModelPool::Work() {
  Lock lock(mutex_);
  while (!stopping_) {
    if (DropUnwanted(lock)) continue;
    if (queued_.empty()) {
      work_.wait(lock);
      continue;
    }
    bool full = false;
    const std::vector<Jobs::iterator> batch = PlanBatch(&full);
    const Clock::time_point due = queued_.front().arrived + options_.delay;
    if (full || Now() >= due) {
      RunBatch(batch, lock);
    } else {
      Wait(work_, lock, due);
    }
  }
}

bool ModelPool::DropUnwanted(Lock& lock) {
  Jobs dropped;
  const Clock::time_point now = Now();
  for (auto job = queued_.begin(); job != queued_.end();) {
    // Once a job is answered, its `cancelled` may be gone.
    const bool unwanted = !job->done || now >= job->query.deadline ||
                          (job->query.cancelled != nullptr && job->query.cancelled->load());
    const auto current = job++;
    if (unwanted) dropped.splice(dropped.end(), queued_, current);
  }
  if (dropped.empty()) return false;
  lock.unlock();
  for (Job& job : dropped) {
    if (job.done) job.done(absl::CancelledError("the answer is no longer wanted"));
  }
  dropped.clear();
  lock.lock();
  return true;
}

std::vector<ModelPool::Jobs::iterator> ModelPool::PlanBatch(bool* full) {
  std::vector<Jobs::iterator> batch;
  const Job& first = queued_.front();
  size_t rows = 0;
  size_t longest = 0;
  for (auto job = queued_.begin(); job != queued_.end() && !*full; ++job) {
    if (job->network != first.network || job->query.task != first.query.task) continue;
    rows += job->query.rows.size();
    longest = std::max(longest, job->longest_row);
    *full = rows * longest >= options_.batch_tokens;
    if (batch.empty() || rows * longest <= options_.batch_tokens) batch.push_back(job);
  }
  return batch;
}

void ModelPool::RunBatch(const std::vector<Jobs::iterator>& batch, Lock& lock) {
  const Clock::time_point start = Now();
  BatchReport report;
  report.requests = batch.size();
  std::vector<const Row*> rows;
  size_t longest = 0;
  for (const Jobs::iterator& job : batch) {
    running_.splice(running_.end(), queued_, job);
    for (const Row& row : job->query.rows) rows.push_back(&row);
    longest = std::max(longest, job->longest_row);
    report.waits.push_back(start - job->arrived);
  }
  if (!queued_.empty()) work_.notify_one();
  lock.unlock();
  absl::StatusOr<Scores> scores = ScoreSafely(*batch[0]->network, batch[0]->query.task, rows);
  report.padded_tokens = rows.size() * longest;
  report.compute = Now() - start;
  if (options_.on_batch) options_.on_batch(report);

  Jobs finished;
  lock.lock();
  for (const Jobs::iterator& job : batch) finished.splice(finished.end(), running_, job);
  lock.unlock();
  size_t next_row = 0;
  for (Job& job : finished) {
    Scores own;
    for (size_t i = 0; scores.ok() && i < job.query.rows.size(); ++i)
      own.push_back(std::move((*scores)[next_row++]));
    if (job.done) job.done(scores.ok() ? absl::StatusOr<Scores>(std::move(own)) : scores.status());
  }
  finished.clear();
  lock.lock();
}

void ModelPool::WatchDeadlines() {
  Lock lock(mutex_);
  while (!stopping_) {
    const Clock::time_point now = Now();
    if (now < next_watch_) {
      Wait(watch_, lock, next_watch_);
      continue;
    }
    std::vector<Model::Callback> late;
    next_watch_ = Clock::time_point::max();
    for (Jobs* jobs : {&queued_, &running_}) {
      for (Job& job : *jobs) {
        if (!job.done) continue;
        if (job.query.deadline <= now) {
          late.push_back(std::exchange(job.done, nullptr));
        } else {
          next_watch_ = std::min(next_watch_, job.query.deadline);
        }
      }
    }
    queued_.remove_if([](const Job& job) { return !job.done; });
    lock.unlock();
    for (const Model::Callback& done : late)
      done(absl::DeadlineExceededError("the model was too late"));
    late.clear();
    lock.lock();
  }
}

}  // namespace lastmile
