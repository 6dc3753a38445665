#include "models/weights.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_replace.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using testing::HasSubstr;

std::string SmallWeights() {
  return SerializeWeights(
      {8, 1, GrammarFingerprint(Pack("recipe")), {"a", "b"}, {{"t", {{2, 2}, {1, 2, 3, 4}}}}});
}

TEST(Weights, SurviveARoundTrip) {
  const Weights weights = ParseWeights(SmallWeights()).value();
  EXPECT_THAT(weights.vocabulary, testing::ElementsAre("a", "b"));
  EXPECT_THAT(weights.tensors.at("t").values, testing::ElementsAre(1, 2, 3, 4));
}

TEST(Weights, ThatAreCutShortOrChangedAreRefused) {
  std::string bytes = SmallWeights();
  for (size_t size = 0; size < bytes.size(); ++size)
    EXPECT_FALSE(ParseWeights(bytes.substr(0, size)).ok()) << size;
  bytes.back() ^= 1;
  EXPECT_THAT(std::string(ParseWeights(bytes).status().message()), HasSubstr("checksum"));
}

TEST(Weights, OfANewerFormatSaySo) {
  const std::string bytes =
      absl::StrReplaceAll(SmallWeights(), {{R"("format_version":"2")", R"("format_version":"3")"}});
  EXPECT_THAT(std::string(ParseWeights(bytes).status().message()), HasSubstr("newer lastmile"));
}

TEST(Weights, OfTheFirstFormatKeepTheirRanker) {
  Weights weights = ParseWeights(SmallWeights()).value();
  EXPECT_EQ(weights.ranker, Task::kWeigh);
  weights.ranker = Task::kRank;
  const std::string bytes = SerializeWeights(weights);
  EXPECT_THAT(bytes, HasSubstr(R"("format_version":"1")"));
  EXPECT_EQ(ParseWeights(bytes)->ranker, Task::kRank);
}

TEST(Weights, OfAnotherGrammarAreRefusedByName) {
  const ScratchFolder folder;
  const std::filesystem::path file = folder.Write("other.safetensors", SmallWeights());
  EXPECT_TRUE(ReadWeights(Pack("recipe"), file).ok());
  EXPECT_THAT(std::string(ReadWeights(Pack("excel"), file).status().message()),
              HasSubstr("other.safetensors: the weights belong to another grammar"));
}

TEST(Weights, ShipWithEveryPack) {
  for (const char* id : {"excel", "powerfx", "sheets"})
    EXPECT_TRUE(FindWeights(Pack(id)).value().has_value()) << id;
  EXPECT_FALSE(FindWeights(Pack("recipe")).value().has_value());
}

}  // namespace
}  // namespace lastmile
