#include "server/dispatcher.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "engine/repair_job.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/status_macros.h"
#include "server/answers.h"
#include "server/call_log.h"
#include "server/file_check.h"
#include "server/payload.h"
#include "server/trial.h"

namespace lastmile {
namespace {

using Clock = Request::Clock;
using std::chrono::milliseconds;

// A batch's reply that is larger is put together in the hard lane.
constexpr size_t kLargestQuickReply = 1 << 20;
// Items of one batch that are under way at once: enough to fill the models' batches.
constexpr size_t kStrandsPerBatch = 16;
// Batches are refused while this many of their items wait.
constexpr size_t kMostBulkItems = 20'000;
constexpr size_t kUploadsQueuedForThread = 64;
// An answer takes more as a message than on the wire.
constexpr size_t kMemoryForReplyByte = 2;

Lane LaneOf(Method method) {
  if (method == Method::kCheckFiles) return Lane::kFiles;
  return method == Method::kBatchRepair ? Lane::kBulk : Lane::kQuick;
}

// Leaves time for the answer to travel, so that the caller has it before its deadline.
// A check of files also takes a while to stop, and its reply is large.
Clock::time_point WorkDeadline(Clock::time_point deadline, Clock::time_point now, Method method) {
  if (deadline == Clock::time_point::max()) return deadline;
  const milliseconds most(method == Method::kCheckFiles ? 2000 : 200);
  return deadline - std::clamp<Clock::duration>((deadline - now) / 4, milliseconds(1), most);
}

// Lets go of what a call holds, and gives what is to answer it.
std::function<void(Call::Reply)> Release(Call& call) {
  call.room.reset();
  return std::exchange(call.done, nullptr);
}

}  // namespace

struct Dispatcher::Work {
  bool is_batch() const { return lane == Lane::kBulk; }

  absl::Status Open() {
    if (lane == Lane::kFiles) return absl::OkStatus();
    LASTMILE_ASSIGN_OR_RETURN(payload,
                              Payload::Open(std::move(call->bytes), call->encoding, is_batch()));
    size = payload->size();
    return absl::OkStatus();
  }

  std::shared_ptr<Call> call;
  std::shared_ptr<const Catalog> catalog;
  Clock::time_point arrived;
  Clock::time_point deadline;
  Lane lane = Lane::kQuick;
  size_t size = 0;
  std::unique_ptr<Payload> payload;
  std::optional<Answers> answers;
  std::atomic<bool> is_crowded_out = false;
  std::atomic<size_t> next = 0;
  std::atomic<size_t> unanswered = 0;
};

// One formula. It is in one thread's hands at a time.
struct Dispatcher::Item {
  bool IsLong() const {
    return served == nullptr || request.formula().size() > kLongestQuickFormula ||
           (context != nullptr && context->context().cells.size() > kMostQuickCells);
  }

  std::shared_ptr<Work> work;
  size_t index = 0;
  Clock::time_point posted;
  v1::RepairRequest request = {};
  std::shared_ptr<const ContextIndex> context = {};
  const ServedLanguage* served = nullptr;  // Null until it is decoded.
  Clock::time_point deadline = {};
  std::unique_ptr<RepairJob> job = {};
  bool met_overload = false;
};

Clock::duration LongestWaitFor(size_t bytes, Clock::duration max_wait) {
  constexpr double kUsualBytes = 100;
  const double smallness = kUsualBytes / (kUsualBytes + static_cast<double>(bytes));
  return std::chrono::duration_cast<Clock::duration>(max_wait * (1 + smallness) / 2);
}

Dispatcher::Dispatcher(const Options& options, std::shared_ptr<const Catalog> catalog,
                       Metrics* metrics)
    : options_(options),
      metrics_(metrics),
      catalog_(std::move(catalog)),
      scheduler_(options.threads, options.file_threads) {
  rooms_->limit = options.max_bytes;
  rooms_->refuse = [this] { return Refuse(Refusal::kBytes, "too many bytes are queued"); };
}

Dispatcher::~Dispatcher() {
  std::unique_lock lock(mutex_);
  idle_.wait(lock, [this] { return calls_ == 0; });
}

std::shared_ptr<const Catalog> Dispatcher::catalog() const {
  const std::lock_guard lock(mutex_);
  return catalog_;
}

void Dispatcher::SetCatalog(std::shared_ptr<const Catalog> catalog) {
  const std::lock_guard lock(mutex_);
  catalog_.swap(catalog);
}

std::shared_ptr<Room> Dispatcher::NewRoom(Method method) const {
  // Files wait for seconds, so they leave half of the room to formulas.
  return std::make_shared<Room>(rooms_,
                                options_.max_bytes / (method == Method::kCheckFiles ? 2 : 1));
}

Backlog Dispatcher::backlog() const {
  const std::lock_guard lock(mutex_);
  return {calls_,
          rooms_->used,
          {scheduler_.queued(Lane::kQuick), scheduler_.queued(Lane::kBulk),
           scheduler_.queued(Lane::kHard), scheduler_.queued(Lane::kFiles)}};
}

void Dispatcher::NoteRefusal(const Call& call, const absl::Status& status) {
  metrics_->CountAnswer(nullptr, status);
  metrics_->CountCall(status);
  if (absl::IsUnauthenticated(status)) metrics_->CountRefusal(Refusal::kToken);
  // An overloaded server has no time to log each refusal.
  LogCall(absl::IsResourceExhausted(status) ? Level::kDebug : Level::kInfo, "call refused", call,
          status);
}

absl::Status Dispatcher::Refuse(Refusal reason, absl::string_view cause) {
  metrics_->CountRefusal(reason);
  return absl::ResourceExhaustedError(
      absl::StrCat("the server is overloaded: ", cause, "; retry in ", kRetryAfter.count(), " ms"));
}

bool Dispatcher::CanWait(const Work& work, Clock::duration wait) const {
  if (work.lane == Lane::kQuick && wait > options_.max_wait) return false;
  return wait == Clock::duration::zero() || wait < work.deadline - Clock::now();
}

absl::Status Dispatcher::Admit(const Work& work) {
  const size_t items = work.is_batch() ? work.size : 0;
  const std::lock_guard lock(mutex_);
  if (calls_ >= options_.max_calls) return Refuse(Refusal::kCalls, "too many calls are under way");
  const Clock::duration wait =
      scheduler_.ExpectedWait(work.lane, work.is_batch() ? bulk_items_ : 0);
  const bool must_yield =
      work.lane == Lane::kQuick && wait > LongestWaitFor(work.payload->bytes(), options_.max_wait);
  // Each may wait for a long time, and must leave calls to formulas meanwhile.
  const size_t most_uploads =
      std::min(kUploadsQueuedForThread * options_.file_threads, (options_.max_calls + 1) / 2);
  if (work.lane == Lane::kFiles && scheduler_.queued(Lane::kFiles) >= most_uploads)
    return Refuse(Refusal::kWait, "too many files are queued");
  if (must_yield || !CanWait(work, wait) || bulk_items_ + items > kMostBulkItems) {
    return Refuse(Refusal::kWait, "the call would wait too long");
  }
  ++calls_;
  bulk_items_ += items;
  return absl::OkStatus();
}

// Calls that come close on one another's heels must queue, where admission can see them.
bool Dispatcher::IsAlone(const Work& work) const {
  constexpr size_t kMostBytes = 2048;
  constexpr std::chrono::microseconds kLeastPause{80};
  if (work.is_batch() || !work.call->lends_thread || work.payload->bytes() > kMostBytes)
    return false;
  const std::lock_guard lock(mutex_);
  return calls_ == 1 && work.arrived - idle_since_ > kLeastPause;
}

void Dispatcher::Submit(std::shared_ptr<Call> call) {
  const auto work = std::make_shared<Work>();
  work->arrived = Clock::now();
  work->deadline = WorkDeadline(call->deadline, work->arrived, call->method);
  work->lane = LaneOf(call->method);
  work->call = std::move(call);
  absl::Status status = work->Open();
  if (status.ok()) status = Admit(*work);
  if (!status.ok()) {
    NoteRefusal(*work->call, status);
    Release (*work->call)(status);
    return;
  }
  work->catalog = catalog();
  if (work->lane == Lane::kFiles)
    return scheduler_.Post(Lane::kFiles, [this, work] { Deliver(*work, CheckUpload(*work)); });
  const size_t count = work->size;
  work->answers.emplace(count, work->is_batch());
  work->unanswered = count;
  if (count == 0) return Finish(*work);
  // Waking a search thread, and being woken by it, takes about as long as a usual search.
  if (IsAlone(*work))
    return Start(std::make_shared<Item>(Item{work, work->next++, work->arrived}), Lane::kQuick);
  for (size_t i = 0; i < std::min(count, kStrandsPerBatch); ++i) PostNext(work);
}

void Dispatcher::PostNext(const std::shared_ptr<Work>& work) {
  const size_t index = work->next++;
  if (index >= work->size) return;
  const Lane lane = work->lane;
  scheduler_.Post(lane,
                  [this, lane, item = std::make_shared<Item>(Item{work, index, Clock::now()})] {
                    Start(item, lane);
                  });
}

absl::Status Dispatcher::Decode(Item& item) {
  Payload& payload = *item.work->payload;
  LASTMILE_ASSIGN_OR_RETURN(Payload::Item read, payload.Read(item.index));
  LASTMILE_ASSIGN_OR_RETURN(item.served, item.work->catalog->Find(read.request.language()));
  LASTMILE_ASSIGN_OR_RETURN(item.context, payload.ContextOf(read, *item.served->language));
  item.request = std::move(read.request);
  if (item.request.message_locale().empty())
    item.request.set_message_locale(item.work->call->message_locale);
  return absl::OkStatus();
}

absl::Status Dispatcher::Prepare(Item& item, Lane lane) {
  Work& work = *item.work;
  const Clock::time_point start = Clock::now();
  metrics_->Observe(Stage::kQueue, start - item.posted);
  if (work.call->cancelled) return absl::CancelledError("the caller has left");
  if (aborted_) return absl::UnavailableError("the server is shutting down");
  if (work.is_batch() && work.call->room->is_crowded_out()) work.is_crowded_out = true;
  if (work.is_crowded_out) return absl::ResourceExhaustedError("its batch was refused");
  // Admission's estimate was too low, as it is when a burst begins.
  if (lane == Lane::kQuick && start - item.posted > kRetryAfter &&
      !CanWait(work, start - item.posted)) {
    return Refuse(Refusal::kWait, "the call waited too long");
  }
  if (work.is_batch() && item.job == nullptr && start >= work.deadline) {
    return absl::DeadlineExceededError("the call's deadline came before this item's turn");
  }
  item.met_overload |= lane == Lane::kQuick && 2 * (start - item.posted) > options_.max_wait;
  const bool may_decode =
      lane == Lane::kHard || work.payload->BytesToRead(item.index) <= kLargestQuickRequest;
  return item.served == nullptr && may_decode ? Decode(item) : absl::OkStatus();
}

absl::StatusOr<std::optional<Query>> Dispatcher::Search(Item& item, Lane lane) {
  const Work& work = *item.work;
  const Clock::time_point start = Clock::now();
  const bool had_trial = item.job != nullptr;
  // The time in the hard lane's queue is not the formula's own.
  item.deadline = had_trial ? item.deadline + (start - item.posted)
                            : start + TimeBudget(item.request, options_.time_budget);
  item.deadline = std::min(item.deadline, work.deadline);
  if (had_trial && start >= item.deadline) return std::optional<Query>();

  LASTMILE_ASSIGN_OR_RETURN(Request request, FromMessage(item.request, *item.served->language));
  request.indexed_context = item.context;
  request.deadline = item.deadline;
  request.cancelled = &work.call->cancelled;
  request.max_states = lane == Lane::kHard ? 0 : kTrialStates;
  const Model* model = item.served->model.get();
  LASTMILE_ASSIGN_OR_RETURN(
      item.job, RepairJob::Create(*item.served->language, std::move(request), model != nullptr,
                                  model != nullptr ? model->ranker() : Task::kRank));
  std::optional<Query> query = item.job->Start();
  metrics_->Observe(Stage::kSearch, Clock::now() - start);
  return query;
}

bool Dispatcher::PostAsHard(const std::shared_ptr<Item>& item) {
  const Work& work = *item->work;
  if (!work.is_batch() && !CanWait(work, scheduler_.ExpectedWait(Lane::kHard))) return false;
  item->posted = Clock::now();
  scheduler_.Post(Lane::kHard, [this, item] { Start(item, Lane::kHard); });
  return true;
}

void Dispatcher::Start(const std::shared_ptr<Item>& item, Lane lane) {
  const auto too_many = [this] {
    return Refuse(Refusal::kWait, "too many hard formulas are queued");
  };
  if (const absl::Status status = Prepare(*item, lane); !status.ok()) return Answer(item, status);
  if (lane != Lane::kHard && item->IsLong()) {
    if (!PostAsHard(item)) Answer(item, too_many());
    return;
  }
  TrialOverseer trial;
  std::optional<Oversight> oversight(std::in_place, lane == Lane::kHard ? nullptr : &trial);
  absl::StatusOr<std::optional<Query>> query = Search(*item, lane);
  const bool is_incomplete = oversight->has_halted();
  oversight.reset();
  if (!query.ok()) return Answer(item, query.status());
  if (is_incomplete) {
    item->job.reset();
    if (!PostAsHard(item)) Answer(item, too_many());
    return;
  }
  if (lane == Lane::kHard || !item->job->truncated() || Clock::now() >= item->deadline) {
    item->job->LiftStateBudget();
    Continue(item, *std::move(query));
  } else if (!PostAsHard(item)) {
    Result best = item->job->TakeResult();
    Answer(item, best.candidates.empty() ? too_many() : absl::StatusOr<Result>(std::move(best)));
  }
}

void Dispatcher::Continue(const std::shared_ptr<Item>& item, std::optional<Query> query) {
  // The time that a model would take goes to callers who would else be refused.
  if (query && item->met_overload) query = item->job->Resume(absl::ResourceExhaustedError(""));
  if (!query) {
    Answer(item, item->job->TakeResult());
    return;
  }
  const bool searches_again = query->task == Task::kLocate;
  item->posted = Clock::now();
  // The answer may come, and the last call on an old catalog end, before Submit returns.
  const std::shared_ptr<Model> model = item->served->model;
  model->Submit(*std::move(query), [this, item, searches_again, asker = std::this_thread::get_id()](
                                       absl::StatusOr<Scores> scores) {
    metrics_->Observe(Stage::kModel, Clock::now() - item->posted);
    if (searches_again || (item->IsLong() && std::this_thread::get_id() != asker)) {
      scheduler_.Post(Lane::kHard,
                      [this, item, scores = std::move(scores)] { Resume(item, scores); });
    } else {
      // Sorting a few candidates takes less than waking another thread.
      Resume(item, scores);
    }
  });
}

void Dispatcher::Resume(const std::shared_ptr<Item>& item, const absl::StatusOr<Scores>& scores) {
  Continue(item, item->job->Resume(scores));
}

void Dispatcher::Answer(const std::shared_ptr<Item>& item, absl::StatusOr<Result> result) {
  Work& work = *item->work;
  if (work.call->cancelled) result = absl::CancelledError("the caller has left");
  Answers::Answer answer =
      result.ok() ? Answers::Answer(ToMessage(item->request, *item->served, *std::move(result)))
                  : result.status();
  const size_t bytes =
      work.answers->Set(item->index, std::move(answer), item->request.max_candidates() == 0);
  metrics_->CountAnswer(item->served, work.answers->at(item->index));
  work.call->room->Add(bytes * kMemoryForReplyByte);
  if (work.is_batch()) {
    const std::lock_guard lock(mutex_);
    --bulk_items_;
  }
  PostNext(item->work);
  if (--work.unanswered > 0) return;
  // That lane may be busy for longer than a call which is short of time has left.
  const bool has_time =
      Clock::now() + options_.max_wait + scheduler_.ExpectedWait(Lane::kHard) < work.deadline;
  if (!work.is_batch() || work.answers->bytes() <= kLargestQuickReply || !has_time)
    return Finish(work);
  scheduler_.Post(Lane::kHard, [this, whole = item->work] { Finish(*whole); });
}

Call::Reply Dispatcher::CheckUpload(Work& work) {
  const Clock::time_point start = Clock::now();
  if (work.call->cancelled) return absl::CancelledError("the caller has left");
  if (start >= work.deadline) return Refuse(Refusal::kWait, "the call waited too long");
  const FileLimits limits = {options_.file_memory,
                             std::min(work.deadline, start + options_.file_time), &aborted_};
  LASTMILE_ASSIGN_OR_RETURN(v1::CheckFilesResponse response,
                            CheckFilesOf(*work.call, *work.catalog, limits, &work.size));
  metrics_->CountFiles(absl::StatusCode::kOk, work.size - response.errors_size());
  for (const v1::FileError& error : response.errors())
    metrics_->CountFiles(static_cast<absl::StatusCode>(error.code()), 1);
  if (work.call->cancelled) return absl::CancelledError("the caller has left");
  return std::make_unique<v1::CheckFilesResponse>(std::move(response));
}

void Dispatcher::Finish(Work& work) {
  work.payload.reset();
  Deliver(work, work.is_crowded_out ? Refuse(Refusal::kBytes, "too many replies are unread")
                                    : work.answers->TakeReply());
}

void Dispatcher::Deliver(const Work& work, Call::Reply reply) {
  if (aborted_ && reply.ok()) reply = absl::UnavailableError("the server is shutting down");
  const absl::Status& status = reply.status();
  const Clock::duration time = Clock::now() - work.arrived;
  metrics_->CountCall(status);
  metrics_->Observe(work.lane == Lane::kFiles ? Stage::kFiles : Stage::kTotal, time);
  const bool is_usual =
      status.ok() || absl::IsResourceExhausted(status) || absl::IsCancelled(status);
  LogCall(is_usual ? Level::kDebug : Level::kInfo, "call answered", *work.call, status, work.size,
          time);
  // Freed first, so that a caller who has its answer can call again at once.
  const auto done = Release(*work.call);
  {
    const std::lock_guard lock(mutex_);
    if (--calls_ == 0) {
      idle_since_ = work.arrived + time;
      idle_.notify_all();
    }
  }
  done(std::move(reply));
}

}  // namespace lastmile
