#include "engine/repair/rank/parts.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "engine/repair/rank/facts.h"
#include "engine/repair/search/queue.h"
#include "engine/repair_job.h"
#include "engine/tuning.h"
#include "tests/support/packs.h"
#include "trials/drafting.h"

namespace lastmile {
namespace {

RankerInput RivalsOf(const Formula& typed) {
  Budget budget(typed.setting().request(), typed.language().limits.max_states);
  const std::vector<Found> found = Search(budget, LocalPrior(typed.setting()), typed, 1);
  return DescribeRivals(Task::kWeigh, typed, {found.data(), CountRivals(found, kScoreMargin)});
}

std::vector<Part> NodesOf(const std::string& language, const std::string& text) {
  const Request request;
  const Setting setting(Pack(language), request);
  std::vector<Part> parts;
  DescribeNodes(Formula(setting, text), &parts);
  return parts;
}

TEST(Parts, HoldOnlyFactsThatTheWeightsHaveRoomFor) {
  Random random(1);
  size_t rows = 0;
  for (const char* id : {"excel", "powerfx", "sheets", "dax", "recipe"}) {
    const Request request;
    const Setting setting(Pack(id), request);
    for (const std::string& text : ValidFormulas(Pack(id))) {
      // Some are valid only in another form.
      const Formula saved(setting, text);
      if (!saved.valid()) continue;
      const Formula drafted = AsDrafted(saved, random);
      ASSERT_TRUE(drafted.valid()) << text;
      const std::optional<Mistake> mistake = MakeSlips(drafted, random);
      if (!mistake) continue;
      ASSERT_FALSE(mistake->broken.valid()) << text;
      for (const Row& row : RivalsOf(mistake->broken).rows) {
        ++rows;
        ASSERT_EQ(row.size() * kFeatureCount, kFactsPerPart);
        ASSERT_THAT(row, testing::Each(testing::Each(testing::Lt(kFactCount)))) << text;
      }
    }
  }
  EXPECT_GT(rows, 3000);
}

TEST(Parts, ThatAllCandidatesShareAreNotShown) {
  const Request request;
  const Setting setting(Pack("powerfx"), request);
  const auto rows_after = [&](size_t statements) {
    std::string text;
    for (size_t i = 0; i < statements; ++i) absl::StrAppend(&text, "Reset(Note); ");
    return RivalsOf(Formula(setting, text + "Launch(site \"/a\")")).rows.size();
  };
  EXPECT_GT(rows_after(20), 0);
  EXPECT_EQ(rows_after(200), rows_after(20));
}

TEST(Parts, KnowANameByItsFirstAndLastWord) {
  EXPECT_EQ(NodesOf("powerfx", "galOpenOrders"), NodesOf("powerfx", "Gal_new_ORDERS"));
  EXPECT_NE(NodesOf("powerfx", "galOpenOrders"), NodesOf("powerfx", "txtOpenOrders"));
  EXPECT_NE(NodesOf("powerfx", "galOpenOrders"), NodesOf("powerfx", "galOpenTitles"));
}

TEST(Parts, KnowWhetherANameRecursAndWhetherAValueIsAnArray) {
  EXPECT_NE(NodesOf("powerfx", "rate1 + rate1")[0], NodesOf("powerfx", "rate1 + rate2")[0]);
  EXPECT_NE(NodesOf("excel", "=B2:B9*2").back(), NodesOf("excel", "=B2:B2*2").back());
}

TEST(Parts, AreAskedAboutOnlyOfAModelThatKnowsThem) {
  Request request;
  request.formula = "=B2*(C2+D2*E2";
  const auto task_of = [](absl::StatusOr<std::unique_ptr<RepairJob>> job) {
    return job.value()->Start().value().task;
  };
  EXPECT_EQ(task_of(RepairJob::Create(Pack("excel"), request, true)), Task::kRank);
  EXPECT_EQ(task_of(RepairJob::Create(Pack("excel"), request, true, Task::kWeigh)), Task::kWeigh);
}

TEST(Costs, MayNameCluesThatTheRankerHasTakenOver) {
  CostModel costs(Pack("excel"));
  EXPECT_TRUE(costs.Set(Pack("excel"), "misaligned", 1));
  EXPECT_EQ(costs.weights, CostModel(Pack("excel")).weights);
  EXPECT_FALSE(costs.Set(Pack("excel"), "misspelt-clue", 1));
}

}  // namespace
}  // namespace lastmile
