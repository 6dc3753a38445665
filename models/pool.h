// Gathers the queries of many threads into batches, and runs them on its own workers.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "models/backend.h"

namespace lastmile {

class ModelPool {
 public:
  using Clock = std::chrono::steady_clock;

  struct BatchReport {
    size_t requests = 0;
    size_t padded_tokens = 0;
    std::vector<Clock::duration> waits;
    Clock::duration compute{};
  };

  struct Options {
    size_t workers = 1;
    // A batch's rows times its longest row. One query alone may exceed it.
    size_t batch_tokens = 4096;
    // How long a batch that is not full waits for company.
    Clock::duration delay{};
    size_t max_queued = 512;
    std::function<void(const BatchReport&)> on_batch = {};
    // A fake, for tests, which must call Wake after moving it.
    std::function<Clock::time_point()> now = {};
  };

  explicit ModelPool(Options options);
  // Fails what is queued, and waits for the batches that are running.
  ~ModelPool();

  // As Model::Submit. `done` is called by the query's deadline even if the network hangs.
  void Submit(std::shared_ptr<Network> network, Query query, Model::Callback done);

  size_t queued() const;
  void Wake();

 private:
  struct Job {
    std::shared_ptr<Network> network;
    Query query;
    Model::Callback done;  // Empty once it has been answered.
    Clock::time_point arrived;
    size_t longest_row = 0;
  };
  using Jobs = std::list<Job>;
  using Lock = std::unique_lock<std::mutex>;

  Clock::time_point Now() const { return options_.now ? options_.now() : Clock::now(); }
  void Wait(std::condition_variable& condition, Lock& lock, Clock::time_point until) const;

  void Work();
  // The oldest job and those that may join it. `full` says that another did not fit.
  std::vector<Jobs::iterator> PlanBatch(bool* full);
  void RunBatch(const std::vector<Jobs::iterator>& batch, Lock& lock);
  bool DropUnwanted(Lock& lock);
  void WatchDeadlines();

  const Options options_;
  mutable std::mutex mutex_;  // Guards what follows, and each job's `done`.
  std::condition_variable work_;
  std::condition_variable watch_;
  Jobs queued_;
  Jobs running_;
  Clock::time_point next_watch_ = Clock::time_point::max();
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace lastmile
