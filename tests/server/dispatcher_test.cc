// Faults and overload, with models that misbehave on demand.
#include "server/dispatcher.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

#include "cli/server/client.h"
#include "server/cpu_limit.h"
#include "server/grpc_front.h"
#include "tests/support/networks.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using std::chrono::milliseconds;
using Responses = std::vector<absl::StatusOr<v1::RepairResponse>>;
using Answer = std::future<absl::StatusOr<Responses>>;

absl::StatusOr<Responses> Unpacked(const Call::Reply& reply) {
  if (!reply.ok()) return reply.status();
  if (const auto* single = dynamic_cast<const v1::RepairResponse*>(reply->get()))
    return Responses{*single};
  Responses responses;
  for (const auto& result : dynamic_cast<const v1::BatchRepairResponse&>(**reply).results()) {
    const absl::Status error(static_cast<absl::StatusCode>(result.error().code()), "");
    responses.push_back(error.ok() ? Responses::value_type(result.response()) : error);
  }
  return responses;
}

class ScriptedModel final : public Model {
 public:
  ScriptedModel(std::shared_ptr<Network> network, ModelPool* pool)
      : network_(std::move(network)), pool_(pool) {}
  void Submit(Query query, Callback done) override {
    pool_->Submit(network_, std::move(query), std::move(done));
  }

 private:
  std::shared_ptr<Network> network_;
  ModelPool* pool_;
};

class Dispatching : public testing::Test {
 protected:
  Dispatching() {
    // Its repairs tie, so the ranker is asked.
    request_.set_language("recipe");
    request_.set_formula("(1 + 2) + 3)");
    request_.mutable_options()->set_time_budget_ms(600'000);
  }
  ~Dispatching() override { network_->Set(ScriptedNetwork::kAnswer); }

  std::shared_ptr<const Catalog> MakeCatalog(const std::string& version) {
    return std::make_shared<Catalog>(std::vector<ServedLanguage>{
        {SharedPack("recipe"), std::make_shared<ScriptedModel>(network_, &pool_), version}});
  }
  void Start(const Dispatcher::Options& options = {}) {
    dispatcher_.emplace(options, MakeCatalog("old"), &metrics_);
  }

  // Setting a promise twice throws, so each call is also checked to have one answer.
  Answer Submit(size_t items = 1, size_t bytes = 0) {
    const auto promise = std::make_shared<std::promise<absl::StatusOr<Responses>>>();
    Answer answer = promise->get_future();
    v1::BatchRepairRequest batch;
    for (size_t i = 0; i < items; ++i) *batch.add_requests() = request_;
    const auto call = std::make_shared<Call>();
    call->method = items == 1 ? Method::kRepair : Method::kBatchRepair;
    call->bytes = items == 1 ? request_.SerializeAsString() : batch.SerializeAsString();
    call->room = dispatcher_->NewRoom(call->method);
    call->deadline = deadline_;
    call->done = [promise](const Call::Reply& reply) { promise->set_value(Unpacked(reply)); };
    if (const absl::Status status = call->room->Grow(bytes); !status.ok()) {
      call->done(status);
      return answer;
    }
    dispatcher_->Submit(call);
    return answer;
  }
  static v1::RepairResponse Only(Answer answer) { return answer.get().value().at(0).value(); }

  // Returns once the call is held in the model.
  Answer SubmitAndHold(size_t items = 1, size_t bytes = 0) {
    network_->Set(ScriptedNetwork::kHang);
    Answer answer = Submit(items, bytes);
    network_->AwaitBatches(1);
    return answer;
  }

  v1::RepairRequest request_;
  Request::Clock::time_point deadline_ = Request::Clock::time_point::max();
  std::shared_ptr<ScriptedNetwork> network_ = std::make_shared<ScriptedNetwork>();
  Metrics metrics_;
  ModelPool pool_{{}};
  std::optional<Dispatcher> dispatcher_;
};

TEST_F(Dispatching, AModelThatThrowsLeavesTheSymbolicAnswer) {
  Start();
  network_->Set(ScriptedNetwork::kThrow);
  const v1::RepairResponse response = Only(Submit());
  EXPECT_TRUE(response.degraded());
  EXPECT_EQ(response.outcome(), v1::OUTCOME_REPAIRED);
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_FALSE(Only(Submit()).degraded());
}

TEST_F(Dispatching, AModelThatHangsLeavesTheSymbolicAnswer) {
  Start();
  network_->Set(ScriptedNetwork::kHang);
  request_.mutable_options()->set_time_budget_ms(300);
  for (const auto& answer : Responses(Submit(3).get().value())) {
    EXPECT_TRUE(answer->degraded());
    EXPECT_EQ(answer->outcome(), v1::OUTCOME_REPAIRED);
  }
}

TEST_F(Dispatching, TheOneSearchThreadGoesOnWhileABatchWaitsForTheModel) {
  Start({.threads = 1});
  Answer batch = SubmitAndHold(kMaxBatchItems);
  request_.set_formula("1");
  EXPECT_EQ(Only(Submit()).outcome(), v1::OUTCOME_VALID);
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_EQ(batch.get()->size(), kMaxBatchItems);
}

// Holds the thread that asks it, as the models that run on the CPU do.
class BlockingModel final : public Model {
 public:
  void Submit(Query /*query*/, Callback done) override {
    released_.wait();
    done(absl::UnavailableError("it has no weights"));
  }

  std::promise<void> release;

 private:
  const std::shared_future<void> released_ = release.get_future();
};

TEST_F(Dispatching, LongRequestsNeverHoldTheLastThread) {
  const v1::RepairRequest usual = request_;
  std::vector<v1::RepairRequest> long_ones(3, usual);
  long_ones[0].mutable_formula()->append(10'000, ' ');
  long_ones[1].mutable_context()->add_nearby_formulas(std::string(200'000, ' '));
  for (int row = 1; row <= 3000; ++row)
    long_ones[2].mutable_context()->add_cells()->set_address("A" + std::to_string(row));
  for (const v1::RepairRequest& long_one : long_ones) {
    const auto model = std::make_shared<BlockingModel>();
    dispatcher_.emplace(
        Dispatcher::Options{.threads = 2, .max_wait = std::chrono::minutes(1)},
        std::make_shared<Catalog>(std::vector<ServedLanguage>{{SharedPack("recipe"), model, ""}}),
        &metrics_);
    request_ = long_one;
    std::array<Answer, 3> held = {Submit(), Submit(), Submit(2)};
    request_ = usual;
    request_.set_formula("1");
    EXPECT_EQ(Submit().wait_for(std::chrono::seconds(20)), std::future_status::ready);
    model->release.set_value();
    for (Answer& answer : held) EXPECT_TRUE(Only(std::move(answer)).degraded());
  }
}

TEST_F(Dispatching, QueuesAreBoundedInCallsAndBytes) {
  Start({.max_calls = 2, .max_bytes = 100});
  Answer first = SubmitAndHold(1, 60);
  EXPECT_THAT(std::string(Submit(1, 60).get().status().message()), testing::HasSubstr("bytes"));
  Answer second = Submit(1, 40);
  EXPECT_TRUE(absl::IsResourceExhausted(Submit().get().status()));
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_TRUE(first.get().ok() && second.get().ok());
  EXPECT_TRUE(Submit(1, 100).get().ok());
}

TEST_F(Dispatching, ACallThatQueuedForLongGoesWithoutTheModel) {
  // Under this limit any time in the queue is long.
  Start({.max_wait = milliseconds(0)});
  network_->Set(ScriptedNetwork::kHang);
  const v1::RepairResponse response = Only(Submit());
  EXPECT_TRUE(response.degraded());
  EXPECT_EQ(response.outcome(), v1::OUTCOME_REPAIRED);
}

TEST_F(Dispatching, BatchesMayBeEmptyButNotTooLarge) {
  Start();
  EXPECT_TRUE(Submit(0).get()->empty());
  EXPECT_THAT(std::string(Submit(kMaxBatchItems + 1).get().status().message()),
              testing::HasSubstr("1000"));
}

TEST_F(Dispatching, ABatchThatRunsOutOfTimeKeepsWhatIsDone) {
  Start();
  deadline_ = Request::Clock::now() + milliseconds(1500);
  const Responses answers = SubmitAndHold(kMaxBatchItems).get().value();
  EXPECT_EQ(answers.front()->outcome(), v1::OUTCOME_REPAIRED);
  EXPECT_TRUE(absl::IsDeadlineExceeded(answers.back().status()));
}

TEST_F(Dispatching, ACallFinishesOnTheVersionThatItBeganWith) {
  Start();
  Answer under_way = SubmitAndHold();
  dispatcher_->SetCatalog(MakeCatalog("new"));
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_EQ(Only(std::move(under_way)).language_version(), "old");
  EXPECT_EQ(Only(Submit()).language_version(), "new");
}

TEST_F(Dispatching, WorkStopsWhenTheClientVanishes) {
  Start();
  const Tokens tokens("");
  const TlsIdentity tls({});
  const auto front = GrpcFront::Start({"127.0.0.1", 0}, {}, &*dispatcher_, &tokens, &tls).value();
  ClientFlags flags;
  flags.target = "127.0.0.1:" + std::to_string(front->port());
  flags.deadline_ms = 600'000;
  const auto client = Client::Create(flags).value();
  v1::BatchRepairRequest batch;
  for (int i = 0; i < kMaxBatchItems; ++i) *batch.add_requests() = request_;

  network_->Set(ScriptedNetwork::kHang);
  Client::Pending* call =
      client->Send("/lastmile.v1.RepairService/BatchRepair", batch.SerializeAsString(), {});
  const auto poll = [&] {
    return client->Take(std::chrono::steady_clock::now() + milliseconds(1));
  };
  while (dispatcher_->backlog().calls == 0) poll();
  call->context.TryCancel();
  while (!poll()) {
  }
  // Calls on one connection arrive in order, so after this the server has seen the cancellation.
  EXPECT_TRUE(client->CheckHealth().ok());
  network_->Set(ScriptedNetwork::kAnswer);
  while (dispatcher_->backlog().calls > 0) poll();
  EXPECT_THAT(metrics_.Scrape({}, *dispatcher_->catalog()),
              testing::ContainsRegex(R"(status="CANCELLED"\} (9..|1000))"));
  front->Stop(milliseconds(1000));
}

TEST(Admission, TurnsLargerCallsAwayFirstButNoneBeforeHalfTheLimit) {
  const milliseconds limit(500);
  EXPECT_EQ(LongestWaitFor(0, limit), limit);
  EXPECT_GT(LongestWaitFor(40, limit), LongestWaitFor(400, limit));
  EXPECT_GE(LongestWaitFor(kMaxMessageBytes, limit), limit / 2);
}

TEST(Scheduler, AHardTaskNeverHoldsTheLastThread) {
  for (const size_t threads : {1, 2}) {
    std::promise<void> release;
    const std::shared_future<void> released = release.get_future();
    Scheduler scheduler(threads);
    for (int i = 0; i < 4; ++i) scheduler.Post(Lane::kHard, [released] { released.wait(); });
    scheduler.Post(Lane::kQuick, [&] { release.set_value(); });
    EXPECT_EQ(released.wait_for(std::chrono::minutes(1)), std::future_status::ready);
  }
}

TEST(UsableCores, FollowTheTightestQuota) {
  const ScratchFolder root;
  root.Write("proc/self/cgroup", "0::/pod/container\n");
  root.Write("sys/fs/cgroup/pod/container/cpu.max", "max 100000\n");
  EXPECT_GE(UsableCores(root.path()), UsableCores());
  root.Write("sys/fs/cgroup/pod/cpu.max", "50000 100000\n");
  EXPECT_EQ(UsableCores(root.path()), 1);
}

}  // namespace
}  // namespace lastmile
