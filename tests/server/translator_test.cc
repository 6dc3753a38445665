// Choosing a tongue and a plural form.
#include "service/translator.h"

#include <gtest/gtest.h>

#include "service/plural_rule.h"

namespace lastmile {
namespace {

TEST(BestTongue, TakesTheMostWantedThatHasACatalog) {
  const std::pair<const char*, const char*> cases[] = {
      {"", ""},
      {"de-AT", "de"},
      {"fr-CH, fr;q=0.9, JA;q=0.8, de;q=0.7", "ja"},
      {"de;q=0.5, es ; q=0.6", "es"},
      {"es, de", "es"},
      {"en-GB,de;q=0.9", ""},
      {"de;q=0.2, en;q=0.3", ""},
      {"de;q=0.2, *;q=0.3", ""},
      {"de;q=0", ""},
      {"de;q=high, ja;q=0.1", "ja"},
      {";,;=,../de", ""}};
  for (const auto& [header, tongue] : cases) EXPECT_EQ(BestTongue(header), tongue) << header;
}

TEST(PluralForm, FollowsGettextsRules) {
  constexpr char kPolish[] = "(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2)";
  const std::pair<uint64_t, uint64_t> cases[] = {{0, 2}, {1, 0},  {2, 1},  {4, 1},
                                                 {5, 2}, {12, 2}, {22, 1}, {102, 1}};
  for (const auto& [count, form] : cases) EXPECT_EQ(PluralForm(kPolish, count), form) << count;
  EXPECT_EQ(PluralForm("(n != 1)", 1), 0U);
  EXPECT_EQ(PluralForm("(n != 1)", 0), 1U);
  EXPECT_EQ(PluralForm("n>1", 1), 0U);
  EXPECT_EQ(PluralForm("n % 0", 3), 0U);
}

TEST(PluralForm, RefusesWhatItCannotRead) {
  for (const char* rule :
       {"", "n +", "(n", "n ? 1", "n ? (1 : 2)", "n : 1", "n)", "n n", "EXPRESSION"})
    EXPECT_EQ(PluralForm(rule, 1), std::nullopt) << rule;
  EXPECT_EQ(PluralForm(std::string(100'000, '('), 1), std::nullopt);
}

}  // namespace
}  // namespace lastmile
