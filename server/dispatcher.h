// Admits calls, and sees each of their formulas through the search and the models, or their files
// through a check.
// gRPC and HTTP both come through here.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/call.h"
#include "server/metrics.h"
#include "server/room.h"
#include "server/scheduler.h"
#include "service/api.h"

namespace lastmile {

// How long a refused caller should wait before it tries again.
inline constexpr std::chrono::milliseconds kRetryAfter{100};

// The expected wait past which a single call is refused: from `max_wait` for the smallest
// down to half of it. A refusal costs gRPC a good part of what an answer does, so a full
// server keeps its rate only by turning the dearest calls away first.
Request::Clock::duration LongestWaitFor(size_t bytes, Request::Clock::duration max_wait);

// Any thread may call it.
class Dispatcher {
 public:
  struct Options {
    size_t threads = 1;
    size_t max_calls = 2048;
    size_t max_bytes = size_t{64} << 20;
    std::chrono::milliseconds max_wait{500};
    std::chrono::milliseconds time_budget = kDefaultTimeBudget;
    size_t file_threads = 1;
    // Each for one call.
    size_t file_memory = size_t{256} << 20;
    std::chrono::milliseconds file_time{60'000};
  };

  Dispatcher(const Options& options, std::shared_ptr<const Catalog> catalog, Metrics* metrics);
  // Waits for the calls under way.
  ~Dispatcher();

  // Empty at first. A front grows it before it keeps any bytes.
  std::shared_ptr<Room> NewRoom(Method method) const;
  void Submit(std::shared_ptr<Call> call);
  // Counts and logs a call that never reached Submit.
  void NoteRefusal(const Call& call, const absl::Status& status);
  // Cuts every search short from now on.
  void Abort() { aborted_ = true; }

  std::shared_ptr<const Catalog> catalog() const;
  void SetCatalog(std::shared_ptr<const Catalog> catalog);
  Backlog backlog() const;

 private:
  struct Work;
  struct Item;

  absl::Status Admit(const Work& work);
  absl::Status Refuse(Refusal reason, absl::string_view cause);
  bool CanWait(const Work& work, Request::Clock::duration wait) const;
  bool IsAlone(const Work& work) const;
  void PostNext(const std::shared_ptr<Work>& work);
  static absl::Status Decode(Item& item);
  absl::Status Prepare(Item& item, Lane lane);
  bool PostAsHard(const std::shared_ptr<Item>& item);
  void Start(const std::shared_ptr<Item>& item, Lane lane);
  absl::StatusOr<std::optional<Query>> Search(Item& item, Lane lane);
  void Continue(const std::shared_ptr<Item>& item, std::optional<Query> query);
  void Resume(const std::shared_ptr<Item>& item, const absl::StatusOr<Scores>& scores);
  void Answer(const std::shared_ptr<Item>& item, absl::StatusOr<Result> result);
  Call::Reply CheckUpload(Work& work);
  void Finish(Work& work);
  void Deliver(const Work& work, Call::Reply reply);

  const Options options_;
  Metrics* metrics_;
  const std::shared_ptr<Room::Pool> rooms_ = std::make_shared<Room::Pool>();
  std::atomic<bool> aborted_ = false;

  mutable std::mutex mutex_;  // Guards the next four.
  std::shared_ptr<const Catalog> catalog_;
  size_t calls_ = 0;
  Request::Clock::time_point idle_since_;
  size_t bulk_items_ = 0;
  std::condition_variable idle_;

  Scheduler scheduler_;
};

}  // namespace lastmile
