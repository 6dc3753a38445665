// Very long formulas.
#include <gtest/gtest.h>

#include "tests/support/packs.h"

namespace lastmile {
namespace {

Result RepairLong(const std::string& formula) {
  Request request;
  request.formula = formula;
  Result result = Repair(Pack("powerfx"), request).value();
  EXPECT_EQ(BrokenPromise(Pack("powerfx"), request, result), "");
  return result;
}

std::string Repeated(const std::string& text, size_t times) {
  std::string all;
  for (size_t i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Size, SlipsAroundLongTextAndCommentsAreMended) {
  const std::string text = "\"" + Repeated(R"(<a b=""é""/>)", 20'000) + "\"";
  const std::string comment = "/* " + Repeated("note ", 20'000) + "*/";
  const Result result = RepairLong("If(a == 1, " + text + ", " + comment + " Len(b)");
  EXPECT_TRUE(result.candidates.at(0).formula == "If(a = 1, " + text + ", " + comment + " Len(b))");
  EXPECT_GT(result.diagnostics.at(0).span.end, 0);
}

TEST(Size, TooManyTokensToSearchGiveTheFaultAlone) {
  const Result result = RepairLong(Repeated("1+", 100'000));
  EXPECT_EQ(result.outcome, Outcome::kNoRepair);
  EXPECT_TRUE(result.truncated);
}

TEST(Size, CommentsThatNeverCloseAreNotEachReadToTheEnd) {
  EXPECT_EQ(RepairLong(Repeated("/* ", 100'000)).diagnostics.at(0).code, "unclosed-comment");
}

}  // namespace
}  // namespace lastmile
