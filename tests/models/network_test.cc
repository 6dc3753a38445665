// The real networks, on a GPU if there is one.
#include "models/cpu/network.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>
#include <numeric>

#include "engine/repair/rank/facts.h"
#include "engine/repair/rank/features.h"
#include "models/direct_model.h"
#include "models/training/lessons.h"
#include "models/training/trainer.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using testing::FloatNear;
using testing::Pointwise;

constexpr std::array<Task, 3> kTasks = {Task::kLocate, Task::kWeigh, Task::kCloze};

class Networks : public testing::Test {
 protected:
  void SetUp() override {
    if (!HasBackend()) GTEST_SKIP() << "built without libtorch";
    backend_ = LoadBackend().value();
    device_ = backend_->ChooseDevice("auto").value();
    for (const std::string& formula : ValidFormulas(excel_))
      samples_.push_back({formula, "", samples_.size()});
  }

  // For kWeigh, that of the outermost node under the root.
  Row RowOf(Task task, const std::string& text, const Weights& weights) const {
    const Request request;
    const Setting setting(excel_, request);
    const Formula formula(setting, text);
    std::vector<Part> parts;
    DescribeNodes(formula, &parts);
    Row row = task == Task::kWeigh ? RowOfPart(parts.at(parts.size() - 2)) : DescribeValid(formula);
    Vocabulary(excel_, weights.vocabulary).Encode(task, &row);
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
  for (const Task task : kTasks) {
    const Row row = RowOf(task, "=SUM(B2:B9)*2", trained);
    EXPECT_EQ(loaded->Score(task, {&row}).value(), original->Score(task, {&row}).value());
  }
}

TEST_F(Networks, ScoreARowTheSameAloneAndPadded) {
  const Weights weights = FindWeights(excel_).value().value();
  const auto on_cpu = backend_->Load(weights, "cpu").value();
  const auto network = backend_->Load(weights, device_).value();
  for (const Task task : kTasks) {
    const Row row = RowOf(task, "=SUM(B2:B9)", weights);
    const Row longer = RowOf(task, R"(=IF(AND(B2>0,C2<>""),VLOOKUP(B2,F:G,2,0),"none"))", weights);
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
      for (const Task task : kTasks) {
        const Row row = RowOf(task, samples_[i].formula, weights);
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

TEST_F(Networks, KeepTheFactsThatFineTuningDoesNotMeet) {
  TrainingOptions options = Tiny();
  options.start = FindWeights(excel_).value();
  const std::vector<float> before = options.start->tensors.at("facts").values;
  const std::vector<float> after = TrainModels(excel_, {{"=(1+2)*3", "=(1+2*3"}}, options)
                                       .value()
                                       .weights.tensors.at("facts")
                                       .values;
  const auto size = [](const std::vector<float>& values) {
    return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  };
  EXPECT_NE(after, before);
  EXPECT_GT(size(after), 0.9 * size(before));
}

TEST_F(Networks, OfTheFirstFormatAreStillTunedAndAsked) {
  const CorpusSurvey survey = CorpusSurvey::Of(excel_, samples_);
  const Weights untrained{16, 1, GrammarFingerprint(excel_), survey.vocabulary, {}, 0, Task::kRank};
  TrainingOptions options = Tiny();
  options.start =
      backend_->Train(untrained, device_, {1, 1, survey.class_weights}).value()->Export().value();
  const Weights tuned = TrainModels(excel_, samples_, options).value().weights;
  EXPECT_EQ(tuned.ranker, Task::kRank);
  EXPECT_FALSE(tuned.tensors.contains("facts"));

  const Row row = RowOf(Task::kRank, "=SUM(B2:B9)*2", tuned);
  EXPECT_THAT(
      LoadCpuNetwork(tuned).value()->Score(Task::kRank, {&row}).value()[0],
      Pointwise(FloatNear(2e-3),
                backend_->Load(tuned, device_).value()->Score(Task::kRank, {&row}).value()[0]));
  Request request;
  request.formula = "=B2*(C2+D2*E2";
  const Result ranked =
      Repair(excel_, request, DirectModel::Load(excel_, tuned).value().get()).value();
  EXPECT_FALSE(ranked.degraded);
  EXPECT_NE(ranked.candidates.at(0).confidence,
            Repair(excel_, request)->candidates.at(0).confidence);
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
