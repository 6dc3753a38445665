#include "models/pool.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

#include "tests/support/networks.h"

namespace lastmile {
namespace {

using std::chrono::milliseconds;
using testing::ElementsAre;
using Answer = std::future<absl::StatusOr<Scores>>;

class Pool : public testing::Test {
 protected:
  ~Pool() override { network_->Set(ScriptedNetwork::kAnswer); }

  void Start(ModelPool::Options options) {
    options.now = [this] { return At(now_); };
    pool_ = std::make_unique<ModelPool>(std::move(options));
  }
  static ModelPool::Clock::time_point At(int time) {
    return ModelPool::Clock::time_point(milliseconds(time));
  }
  void MoveClockTo(int time) {
    now_ = time;
    pool_->Wake();
  }

  // Setting a promise twice throws, so each query is also checked to have one answer.
  Answer Ask(uint16_t word, size_t length = 4, int deadline = 1000,
             const std::atomic<bool>* cancelled = nullptr) {
    const auto promise = std::make_shared<std::promise<absl::StatusOr<Scores>>>();
    Answer answer = promise->get_future();
    pool_->Submit(
        network_, {Task::kRank, {Row(length, {word})}, At(deadline), cancelled},
        [promise](absl::StatusOr<Scores> scores) { promise->set_value(std::move(scores)); });
    return answer;
  }

  // Keeps the one worker busy, so that what follows queues.
  Answer Occupy() {
    network_->Set(ScriptedNetwork::kHang);
    Answer answer = Ask(0);
    network_->AwaitBatches(1);
    return answer;
  }

  std::atomic<int> now_ = 0;
  std::shared_ptr<ScriptedNetwork> network_ = std::make_shared<ScriptedNetwork>();
  std::unique_ptr<ModelPool> pool_;
};

TEST_F(Pool, WaitsOutItsDelayAndGivesEachQueryItsOwnRows) {
  Start({.delay = milliseconds(20)});
  Answer first = Ask(1, 2);
  MoveClockTo(19);
  Answer second = Ask(2, 3);
  MoveClockTo(20);
  EXPECT_EQ(first.get().value(), (Scores{{1, 1}}));
  EXPECT_EQ(second.get().value(), (Scores{{2, 2, 2}}));
  EXPECT_THAT(network_->AwaitBatches(1), ElementsAre(2));
}

TEST_F(Pool, CountsPaddingAgainstTheBudget) {
  Start({.batch_tokens = 20});
  Occupy();
  for (const size_t length : {2, 10, 2, 2, 50}) Ask(1, length);
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_THAT(network_->AwaitBatches(4), ElementsAre(1, 2, 2, 1));
}

TEST_F(Pool, RunsAFullBatchAtOnce) {
  Start({.batch_tokens = 8, .delay = milliseconds(20)});
  Ask(1);
  EXPECT_TRUE(Ask(2).get().ok());
}

TEST_F(Pool, RefusesWhenItsQueueIsFull) {
  Start({.max_queued = 1});
  Occupy();
  Ask(1);
  EXPECT_TRUE(absl::IsResourceExhausted(Ask(2).get().status()));
}

TEST_F(Pool, AnswersAtTheDeadlineThoughTheNetworkHangs) {
  Start({});
  Answer running = Occupy();
  Answer queued = Ask(1, 4, 50);
  MoveClockTo(50);
  EXPECT_TRUE(absl::IsDeadlineExceeded(queued.get().status()));
  EXPECT_EQ(running.wait_for(milliseconds(0)), std::future_status::timeout);
  MoveClockTo(1000);
  EXPECT_TRUE(absl::IsDeadlineExceeded(running.get().status()));
}

TEST_F(Pool, DropsWorkWhoseCallerHasLeft) {
  Start({});
  Occupy();
  const std::atomic<bool> left = true;
  Answer dropped = Ask(1, 4, 1000, &left);
  Answer kept = Ask(2);
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_TRUE(absl::IsCancelled(dropped.get().status()));
  EXPECT_TRUE(kept.get().ok());
  EXPECT_THAT(network_->AwaitBatches(2), ElementsAre(1, 1));
}

TEST_F(Pool, GoesOnAfterTheNetworkThrows) {
  Start({});
  network_->Set(ScriptedNetwork::kThrow);
  EXPECT_EQ(Ask(1).get().status().message(), "out of memory");
  network_->Set(ScriptedNetwork::kAnswer);
  EXPECT_TRUE(Ask(1).get().ok());
}

TEST_F(Pool, ServesManyThreadsWithManyWorkers) {
  Start({.workers = 3, .batch_tokens = 16});
  std::vector<std::future<void>> callers;
  for (uint16_t word = 1; word <= 6; ++word) {
    callers.push_back(std::async(std::launch::async, [this, word] {
      for (int i = 0; i < 200; ++i) EXPECT_EQ(Ask(word).get().value()[0][0], word);
    }));
  }
}

}  // namespace
}  // namespace lastmile
