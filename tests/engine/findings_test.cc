// What `check` adds to an answer. Each check's own examples are tried by CheckExamples.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "engine/pack/check.h"
#include "engine/repair/diagnose/diagnostics.h"
#include "tests/support/packs.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr const char* kPacks[] = {"excel", "powerfx", "sheets", "dax"};

Result Checked(const std::string& formula, std::vector<std::string> disabled = {},
               const char* locale = "") {
  return TryExample(Pack("excel"), {formula, "", locale, ""}, std::move(disabled), true).value();
}

std::vector<std::string> CodesIn(const Result& result) {
  std::vector<std::string> codes;
  codes.reserve(result.findings.size());
  for (const Finding& finding : result.findings) codes.push_back(finding.code);
  return codes;
}

TEST(Findings, ComeOnlyWhenAskedForAndLeaveTheFormulaValid) {
  Request request;
  request.formula = "=IF(1<K2<9,K2/0,2)";
  EXPECT_THAT(Repair(Pack("excel"), request).value().findings, IsEmpty());
  const Result result = Checked(request.formula);
  EXPECT_EQ(result.outcome, Outcome::kValid);
  EXPECT_THAT(CodesIn(result), ElementsAre("chained-comparison", "division-by-zero"));
  EXPECT_THAT(CodesIn(Checked(request.formula, {"chained-comparison"})),
              ElementsAre("division-by-zero"));
}

TEST(Findings, AreFixedInTheAuthorsLocale) {
  EXPECT_EQ(Checked("=WENN(1,5<K2<9;1;2)", {}, "de-DE").findings.at(0).fixes.at(0).formula,
            "=WENN(UND(1,5<K2;K2<9);1;2)");
}

TEST(Findings, HaveValidFixesThatTheirEditsRebuild) {
  size_t fixes = 0;
  for (const char* id : kPacks) {
    const Language& language = Pack(id);
    for (const Check& check : language.checks->all) {
      for (Example example : check.examples) {
        const std::string typed = example.broken;
        for (const Result result = TryExample(language, example, {}, true).value();
             const Finding& finding : result.findings) {
          EXPECT_LE(finding.span.end, typed.size());
          for (const Candidate& fix : finding.fixes) {
            EXPECT_EQ(ApplyEdits(typed, fix.edits), fix.formula);
            example.broken = fix.formula;
            EXPECT_EQ(TryExample(language, example, {}, true).value().outcome, Outcome::kValid)
                << fix.formula;
            ++fixes;
          }
        }
      }
    }
  }
  EXPECT_GT(fixes, 100);
}

TEST(Codes, EachHasAnExampleForTheReference) {
  std::set<std::string> missing;
  for (const char* id : kPacks) {
    for (const std::string& code : CodesOf(Pack(id))) missing.insert(code);
  }
  for (const char* id : kPacks) {
    const Language& language = Pack(id);
    for (const Check& check : language.checks->all) {
      if (!check.examples.empty()) missing.erase(check.code);
    }
    for (const Example& example : language.fault_examples) {
      if (IsOwn(language, example.place))
        missing.erase(TryExample(language, example).value().diagnostics.at(0).code);
    }
  }
  EXPECT_THAT(missing, IsEmpty());
}

}  // namespace
}  // namespace lastmile
