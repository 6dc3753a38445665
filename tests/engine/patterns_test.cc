// Patterns with holes mend a mistake at any depth, and a habit at any length.
#include <gtest/gtest.h>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/support/packs.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

std::string Best(const Language& language, const std::string& formula) {
  Request request;
  request.formula = formula;
  const Result result = Repair(language, request).value();
  return result.candidates.empty() ? "" : result.candidates[0].formula;
}

TEST(Entries, EachIsNamedAndExplainedAndMendsItsOwnExample) {
  for (const char* id : {"excel", "powerfx", "sheets", "dax"}) {
    const Language& language = Pack(id);
    EXPECT_EQ(CheckExamples(language).status().message(), "");
    for (const Rewrite& entry : language.rewrites) {
      const std::vector<Example>& examples = language.rules[entry.rule].examples;
      EXPECT_TRUE(!entry.name.empty() && !entry.reason.empty()) << entry.place;
      EXPECT_TRUE(absl::c_any_of(examples, [&](const Example& e) { return e.entry == entry.name; }))
          << entry.place;
    }
  }
}

// In each example of a pattern, an operand is replaced by ever deeper ones.
TEST(Patterns, MendTheirExamplesWhateverTheOperandsHold) {
  const struct {
    const char* id;
    const char* operand;
    const char* wrapper;
  } kPacks[] = {
      {"excel", R"(\b(B2|C2)\b([^:]|$))", R"(MAX(§,LEN("a,(b")))"},
      {"powerfx", R"(\b(price|age|row|3|true|1)\b([^(]|$))", R"(Coalesce(§, First([{a: x}]).a))"}};
  size_t tried = 0;
  for (const auto& [id, operand, wrapper] : kPacks) {
    const Language& language = Pack(id);
    for (const Rewrite& entry : language.rewrites) {
      // A list of literals is one only while they stay so.
      if ((!entry.tokens && !entry.tree) || absl::StrContains(entry.name, "table-brackets"))
        continue;
      for (const Example& example : language.rules[entry.rule].examples) {
        if (example.entry != entry.name || !example.context.empty()) continue;
        std::string deep = "\\1";
        for (int depth = 1; depth <= 16; ++depth) {
          deep = absl::StrReplaceAll(wrapper, {{"§", deep}});
          std::string broken = example.broken;
          std::string fixed = example.fixed;
          if (depth % 5 != 1 || RE2::GlobalReplace(&broken, operand, deep + "\\2") == 0) continue;
          RE2::GlobalReplace(&fixed, operand, deep + "\\2");
          EXPECT_EQ(Best(language, broken), fixed) << entry.name;
          ++tried;
        }
      }
    }
  }
  EXPECT_GT(tried, 120);
}

TEST(Habits, ArePricedAboutOnce) {
  std::string broken = "0";
  std::string fixed = "0";
  for (int level = 0; level < 20; ++level) {
    broken = absl::StrCat("IF(K3>", level, R"( "x",)", broken, ")");
    fixed = absl::StrCat("IF(K3>", level, R"(, "x",)", fixed, ")");
  }
  EXPECT_EQ(Best(Pack("excel"), broken), fixed);
}

TEST(Fixes, KeepCommentsAndAddTheBracketsThatPrecedenceNeeds) {
  EXPECT_EQ(Best(Pack("powerfx"), "total *= a + b"), "Set(total, total * (a + b))");
  EXPECT_EQ(Best(Pack("powerfx"), "done /* why */ ? 1 : 0"), "If(done /* why */ , 1, 0)");
}

}  // namespace
}  // namespace lastmile
