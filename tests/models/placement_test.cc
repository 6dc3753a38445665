// A GPU that fails gives way to the CPU.
#include "models/placement.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace lastmile {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Placement : public testing::Test, public Backend {
 protected:
  absl::StatusOr<std::string> ChooseDevice(const std::string& /*wanted*/) override {
    return "cuda:0";
  }
  absl::StatusOr<std::unique_ptr<Network>> Load(const Weights& /*weights*/,
                                                const std::string& device) override {
    auto network = std::make_unique<ScriptedNetwork>();
    if (device != "cpu") {
      gpu_ = network.get();
      gpu_->Set(at_first_);
    }
    return network;
  }
  absl::StatusOr<std::unique_ptr<Learner>> Train(const Weights& /*weights*/,
                                                 const std::string& /*device*/,
                                                 const LearnerSettings& /*settings*/) override {
    return absl::UnimplementedError("");
  }

  absl::StatusOr<std::shared_ptr<Network>> Place(const std::string& device) {
    return PlaceNetwork(*this, {}, device,
                        [this](const std::string& cause) { warnings_.push_back(cause); });
  }
  bool Answers(Network& network) { return ScoreSafely(network, Task::kRank, {&row_}).ok(); }

  const Row row_ = Row(3);
  ScriptedNetwork::Behaviour at_first_ = ScriptedNetwork::kAnswer;
  ScriptedNetwork* gpu_ = nullptr;
  std::vector<std::string> warnings_;
};

TEST_F(Placement, AGpuThatFailsAtWarmUpGivesWayUnlessItWasAskedFor) {
  at_first_ = ScriptedNetwork::kThrow;
  EXPECT_FALSE(Place("cuda").ok());
  EXPECT_TRUE(Answers(*Place("auto").value()));
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("warm-up: out of memory")));
}

TEST_F(Placement, AGpuThatGoesOnFailingIsGivenUp) {
  const std::shared_ptr<Network> network = Place("auto").value();
  const size_t warming = gpu_->AwaitBatches(0).size();
  gpu_->Set(ScriptedNetwork::kThrow);
  for (int i = 0; i < 10; ++i) EXPECT_TRUE(Answers(*network));
  EXPECT_EQ(gpu_->AwaitBatches(0).size(), warming + 3);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("goes on failing")));
}

}  // namespace
}  // namespace lastmile
