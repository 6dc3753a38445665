// A fault is worded by its best repair.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

std::vector<std::string> FaultsTold(const std::string& language, const std::string& formula) {
  Request request;
  request.formula = formula;
  const Result result = Repair(Pack(language), request).value();
  std::vector<std::string> told;
  told.reserve(result.diagnostics.size());
  for (const Diagnostic& fault : result.diagnostics)
    told.push_back(absl::StrCat(fault.code, ": ", fault.message));
  return told;
}

TEST(Advice, TakesTheRulesMessageAndKeepsTheCode) {
  EXPECT_THAT(FaultsTold("excel", "=VLOOKUP(K1,Rate Card!A:D,2,0)"),
              testing::ElementsAre("missing-operator: Put the sheet's name in single quotes"));
  EXPECT_THAT(FaultsTold("excel", "=IF(K1>0;1;0)"),
              testing::ElementsAre("unexpected-token: This locale writes ',' for ';'"));
}

TEST(Advice, NamesTheMarkThatIsMissing) {
  EXPECT_THAT(FaultsTold("powerfx", "Set(n, 1) Back()"),
              testing::ElementsAre("unexpected-token: ';' is missing after ')'"));
  EXPECT_THAT(FaultsTold("powerfx", "If(IsBlank(note, 1, 0)"),
              testing::ElementsAre(
                  "too-many-arguments: IsBlank takes 1 argument. ')' is missing after 'note'"));
}

TEST(Advice, SaysWhereAMarkBelongsAndLeavesAPacksOwnWords) {
  EXPECT_THAT(FaultsTold("excel", "=ROUND(SUM(K2:K9,2))"),
              testing::ElementsAre(testing::HasSubstr("after 'K2:K9'")));
  EXPECT_THAT(FaultsTold("excel", "=SUM(K2:K)"),
              testing::ElementsAre(testing::HasSubstr("This range lacks a part")));
}

TEST(Advice, TellsOneCauseOnce) {
  EXPECT_THAT(FaultsTold("excel", "=IF(K1=“a”,“b”,“c”)"),
              testing::ElementsAre(testing::HasSubstr("curly quote")));
  EXPECT_THAT(FaultsTold("excel", R"(=IF(K1="a,"b?","c?"))"),
              testing::ElementsAre(testing::HasSubstr("Close the text with a quote")));
  EXPECT_THAT(FaultsTold("powerfx", "IF(ISBLANK(note), TRUE, false)"), testing::SizeIs(1));
}

TEST(Advice, KeepsOtherFaultsApart) {
  EXPECT_THAT(FaultsTold("excel", "=AVERGE(K2:K9)+VLOKUP(K1,A:D,2,0)"), testing::SizeIs(2));
  EXPECT_THAT(FaultsTold("excel", "=IF(K1=“a”,AVERGE(K2:K9),“c”)"), testing::SizeIs(2));
}

}  // namespace
}  // namespace lastmile
