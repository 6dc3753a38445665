// The real networks, on a GPU if there is one.
#include "models/cpu/network.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

#include "engine/repair/rank/features.h"
#include "models/training/lessons.h"
#include "models/training/trainer.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using testing::FloatNear;
using testing::Pointwise;

constexpr std::array<Task, 3> kTasks = {Task::kLocate, Task::kRank, Task::kCloze};

class Networks : public testing::Test {
 protected:
  void SetUp() override {
    if (!HasBackend()) GTEST_SKIP() << "built without libtorch";
    backend_ = LoadBackend().value();
    device_ = backend_->ChooseDevice("auto").value();
    for (const std::string& formula : ValidFormulas(excel_))
      samples_.push_back({formula, "", samples_.size()});
  }

  Row RowOf(const std::string& formula, const Weights& weights) const {
    const Request request;
    const Setting setting(excel_, request);
    Row row = DescribeValid(Formula(setting, formula));
    Vocabulary(excel_, weights.vocabulary).Encode(&row);
    return row;
  }

  static TrainingOptions Tiny() {
    TrainingOptions options;
    options.rounds = 6;
    options.check_every = 2;
    options.width = 16;
    options.layers = 1;
    options.rate = 1e-2;
    return options;
  }

  const Language& excel_ = Pack("excel");
  Backend* backend_ = nullptr;
  std::string device_;
  std::vector<Sample> samples_;
};

TEST_F(Networks, LearnAndLoadWithTheSameScores) {
  const CorpusSurvey survey = CorpusSurvey::Of(excel_, samples_);
  const Vocabulary vocabulary(excel_, survey.vocabulary);
  const LessonMaker maker(excel_, vocabulary, samples_);
  const Weights untrained{16, 1, GrammarFingerprint(excel_), survey.vocabulary, {}};
  const auto learner = backend_->Train(untrained, device_, {1, 1, survey.class_weights}).value();
  Random random(3);
  for (const Task task : kTasks) {
    const std::vector<Lesson> lessons = maker.Make(task, 16, random);
    const double before = learner->Step(task, lessons, 0).value();
    for (int step = 0; step < 40; ++step) ASSERT_TRUE(learner->Step(task, lessons, 1e-2).ok());
    EXPECT_LT(learner->Step(task, lessons, 0).value(), before / 2);
  }
  const Weights trained = learner->Export().value();
  const auto original = backend_->Load(trained, device_).value();
  const auto loaded =
      backend_->Load(ParseWeights(SerializeWeights(trained)).value(), device_).value();
  const Row row = RowOf("=SUM(B2:B9)*2", trained);
  for (const Task task : kTasks)
    EXPECT_EQ(loaded->Score(task, {&row}).value(), original->Score(task, {&row}).value());
}

TEST_F(Networks, ScoreARowTheSameAloneAndPadded) {
  const Weights weights = FindWeights(excel_).value().value();
  const auto on_cpu = backend_->Load(weights, "cpu").value();
  const auto network = backend_->Load(weights, device_).value();
  const Row row = RowOf("=SUM(B2:B9)", weights);
  const Row longer = RowOf(R"(=IF(AND(B2>0,C2<>""),VLOOKUP(B2,F:G,2,0),"none"))", weights);
  for (const Task task : kTasks) {
    const std::vector<float> alone = on_cpu->Score(task, {&row}).value()[0];
    // From two threads at once, as the pool's workers do.
    const auto padded = [&] {
      for (int i = 0; i < 100; ++i)
        ASSERT_THAT(network->Score(task, {&longer, &row}).value()[1],
                    Pointwise(FloatNear(1e-3), alone));
    };
    const std::future<void> other = std::async(std::launch::async, padded);
    padded();
  }
}

TEST_F(Networks, ScoreTheSameOnEigenWithAnyInstructions) {
  const Weights weights = FindWeights(excel_).value().value();
  const auto by_torch = backend_->Load(weights, "cpu").value();
  for (const Kernels* kernels : {&plain::kKernels, &BestKernels()}) {
    const auto by_eigen = LoadCpuNetwork(weights, *kernels).value();
    for (size_t i = 0; i < samples_.size(); i += 7) {
      const Row row = RowOf(samples_[i].formula, weights);
      for (const Task task : kTasks) {
        EXPECT_THAT(by_eigen->Score(task, {&row}).value()[0],
                    Pointwise(FloatNear(2e-3), by_torch->Score(task, {&row}).value()[0]));
      }
    }
  }
}

TEST_F(Networks, RefuseWeightsThatLackATensor) {
  Weights weights = FindWeights(excel_).value().value();
  weights.tensors.erase("rank.weight");
  EXPECT_THAT(std::string(LoadCpuNetwork(weights).status().message()),
              testing::HasSubstr("rank.weight"));
  EXPECT_THAT(std::string(backend_->Load(weights, device_).status().message()),
              testing::HasSubstr("rank.weight"));
}

TEST_F(Networks, ResumeTrainingWhereItStopped) {
  TrainingOptions options = Tiny();
  options.device = "cpu";
  const uint64_t unbroken = TrainModels(excel_, samples_, options).value().weights.checksum;

  const ScratchFolder folder;
  options.checkpoint = folder.path() / "run.checkpoint";
  std::vector<uint32_t> rounds;
  options.on_progress = [&](const TrainingProgress& progress) {
    rounds.push_back(progress.round);
    return rounds.size() != 3;
  };
  EXPECT_TRUE(absl::IsCancelled(TrainModels(excel_, samples_, options).status()));
  EXPECT_EQ(TrainModels(excel_, samples_, options).value().weights.checksum, unbroken);
  EXPECT_THAT(rounds, testing::ElementsAre(1, 2, 3, 3, 4, 5, 6));
  options.seed = 2;
  EXPECT_THAT(std::string(TrainModels(excel_, samples_, options).status().message()),
              testing::HasSubstr("other data or settings"));
}

TEST_F(Networks, StopEarlyWhenNothingIsGained) {
  TrainingOptions options = Tiny();
  options.rate = 1e-30;
  options.check_every = options.patience = 1;
  uint32_t last = 0;
  options.on_progress = [&](const TrainingProgress& progress) {
    last = progress.round;
    return true;
  };
  EXPECT_TRUE(TrainModels(excel_, samples_, options).ok());
  EXPECT_EQ(last, 2);
}

}  // namespace
}  // namespace lastmile
