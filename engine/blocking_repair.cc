// Repair: runs a job to its end on the calling thread.
#include <condition_variable>
#include <mutex>

#include "engine/repair_job.h"
#include "engine/status_macros.h"

namespace lastmile {
namespace {

// std::future would do, but for needing exceptions, which the WebAssembly build goes without.
absl::StatusOr<Scores> Await(Model& model, Query query) {
  std::mutex mutex;
  std::condition_variable answered;
  std::optional<absl::StatusOr<Scores>> answer;
  model.Submit(std::move(query), [&](absl::StatusOr<Scores> scores) {
    const std::lock_guard lock(mutex);
    answer = std::move(scores);
    answered.notify_one();
  });
  std::unique_lock lock(mutex);
  while (!answer) answered.wait(lock);
  return *std::move(answer);
}

}  // namespace

absl::StatusOr<Result> Repair(const Language& language, Request request, Model* model) {
  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<RepairJob> job,
                            RepairJob::Create(language, std::move(request), model != nullptr,
                                              model != nullptr ? model->ranker() : Task::kRank));
  std::optional<Query> query = job->Start();
  while (query && model != nullptr) {
    const Request::Clock::time_point before = Request::Clock::now();
    model->Prepare().IgnoreError();
    const Request::Clock::duration preparing = Request::Clock::now() - before;
    job->ExtendDeadline(preparing);
    if (query->deadline < Request::Clock::time_point::max() - preparing)
      query->deadline += preparing;

    query = job->Resume(Await(*model, *std::move(query)));
  }
  return job->TakeResult();
}

}  // namespace lastmile
