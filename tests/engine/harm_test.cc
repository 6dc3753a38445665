// Rarer forms are left alone, guesses are not sure, and no repair does more than it must.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "tests/support/packs.h"
#include "trials/mistakes.h"

namespace lastmile {
namespace {

absl::StatusOr<Result> RepairOf(const std::string& id, const std::string& formula,
                                const std::string& form = "", Context context = {}) {
  Request request;
  request.formula = formula;
  request.form = form;
  request.context = std::move(context);
  return Repair(Pack(id), request);
}

std::string CodeOf(const std::string& id, const std::string& formula,
                   const std::string& form = "") {
  const Result result = RepairOf(id, formula, form).value();
  return result.diagnostics.empty() ? "" : result.diagnostics[0].code;
}

std::string Repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Forms, ARequestMayInsistOnOne) {
  EXPECT_EQ(CodeOf("excel", "=SUM(R2C3:R8C3)"), "");
  EXPECT_NE(CodeOf("excel", "=SUM(R2C3:R8C3)", "a1"), "");
  EXPECT_NE(CodeOf("powerfx", "Back()", "definitions"), "");
  EXPECT_THAT(RepairOf("excel", "=1", "rc").status().message(),
              testing::HasSubstr("a1, stored, r1c1"));
}

TEST(Forms, AStoredRepairWritesThePrefix) {
  EXPECT_EQ(RepairOf("excel", "=XLOOKUPP(1,A:A,B:B)", "stored")->candidates.at(0).formula,
            "=_xlfn.XLOOKUP(1,A:A,B:B)");
}

TEST(Forms, NamesOutOfSightAreNotJudged) {
  for (const char* formula :
       {"=[2]!Rate", "=Plan.xlsx!Costs[Net]", "=[Plan.xlsx]Jan!B2", "=_xll.Quote(1)"}) {
    EXPECT_EQ(RepairOf("excel", formula, "", {{{"Rates"}}, true})->outcome, Outcome::kValid)
        << formula;
  }
}

TEST(Limits, WhatTheProductRefusesIsAFault) {
  EXPECT_EQ(CodeOf("excel", "=$B$1048576"), "");
  EXPECT_EQ(CodeOf("excel", "=$B$1048577"), "outside-the-sheet");
  EXPECT_EQ(CodeOf("excel", "=SUM(A1:XFE9)"), "outside-the-sheet");
  EXPECT_EQ(CodeOf("excel", "={1,2;3}"), "ragged-array");
  EXPECT_EQ(CodeOf("sheets", "={A1:B1;3,4}"), "");
  EXPECT_EQ(CodeOf("excel", Repeated("ABS(", 65) + "1" + Repeated(")", 65)), "");
  EXPECT_EQ(CodeOf("excel", Repeated("ABS(", 66) + "1" + Repeated(")", 66)), "nested-too-deep");
  EXPECT_EQ(CodeOf("powerfx", Repeated("(", 51) + "1" + Repeated(")", 51)), "nested-too-deep");
  EXPECT_EQ(CodeOf("powerfx", "{a: 1, b: {a: 2}, 'a': 3}"), "duplicate-field");
  EXPECT_NE(CodeOf("powerfx", "1 + x As y + 2"), "");
  EXPECT_NE(CodeOf("excel", "=Stock[[Jan],[Feb]]"), "");
}

TEST(Limits, LongTextIsSplit) {
  const std::string part(255, 'a');
  EXPECT_EQ(CodeOf("excel", absl::StrCat("=\"", part, "\"")), "");
  EXPECT_EQ(RepairOf("excel", absl::StrCat("=\"", part, "b\""))->candidates.at(0).formula,
            absl::StrCat("=\"", part, "\"&\"b\""));
}

TEST(Guesses, AreNeverSure) {
  for (const auto& [id, formula] :
       std::vector<std::pair<const char*, const char*>>{{"excel", "=K2*K3+"},
                                                        {"excel", "=HLOOKUP(K2,M1:Z9)"},
                                                        {"excel", "=ROUND(K2/3)"},
                                                        {"excel", "=SUM(K2:K)"},
                                                        {"excel", "=STDEVIF(K2:K9,1)"},
                                                        {"powerfx", "Mix(a, b)"},
                                                        {"powerfx", "If(a && , 1)"},
                                                        {"powerfx", "Icon.Locks"}}) {
    const Result result = RepairOf(id, formula).value();
    for (const Candidate& candidate : result.candidates) {
      EXPECT_LT(candidate.confidence, 0.9) << candidate.formula;
    }
  }
}

TEST(RunnersUp, AreNotTheBestWithNoise) {
  using testing::Field;
  EXPECT_THAT(RepairOf("excel", "=SQRT(K2))")->candidates,
              testing::Each(Field(&Candidate::formula,
                                  testing::Not(testing::AnyOf("=(SQRT(K2))", "=SQRT((K2))")))));
  EXPECT_THAT(RepairOf("powerfx", "Reset(Note")->candidates,
              testing::Each(Field(&Candidate::formula, testing::Not(testing::EndsWith(";")))));
}

TEST(Candidates, NeedEachOfTheirTokenEdits) {
  for (const char* id : {"excel", "powerfx"}) {
    const Request plain;
    const Setting setting(Pack(id), plain);
    const MistakeMaker maker(Pack(id));
    Random random(3);
    for (const std::string& formula : ValidFormulas(Pack(id))) {
      const std::optional<Mistake> mistake = maker.Break(Formula(setting, formula), random);
      if (!mistake) continue;
      const std::string& typed = mistake->broken.source.text;
      const Result result = RepairOf(id, typed).value();
      for (const Candidate& candidate : result.candidates) {
        for (size_t i = 0; i < candidate.edits.size(); ++i) {
          if (!candidate.edits[i].rule.ends_with("-token")) continue;
          Edits fewer = candidate.edits;
          fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(i));
          EXPECT_FALSE(Formula(setting, ApplyEdits(typed, fewer)).valid())
              << typed << " gave " << candidate.formula;
        }
      }
    }
  }
}

}  // namespace
}  // namespace lastmile
