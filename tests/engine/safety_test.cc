// A safe repair is what the author meant, and whatever chooses for the author is not safe.
#include "engine/repair/safety/safety.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/syntax/edit_filter.h"
#include "engine/syntax/meaning.h"
#include "engine/text/unicode.h"
#include "tests/support/packs.h"
#include "trials/example_fixes.h"
#include "trials/slips.h"

namespace lastmile {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

// The first repair, or the first fix of the first finding.
Candidate FirstFix(const char* id, Request request) {
  request.check = true;
  const Result result = Repair(Pack(id), std::move(request)).value();
  if (!result.candidates.empty()) return result.candidates[0];
  if (result.findings.empty() || result.findings[0].fixes.empty()) return {};
  return result.findings[0].fixes[0];
}

Request RequestOf(const std::string& formula, const std::string& symbols = "") {
  Request request;
  request.formula = formula;
  request.context.complete = !symbols.empty();
  EXPECT_TRUE(AddSymbols(symbols, &request.context.symbols).ok());
  return request;
}

// Empty if there is none.
std::string SafeFix(const char* id, Request request) {
  const Candidate fix = FirstFix(id, std::move(request));
  return fix.safe ? fix.formula : "";
}

void ExpectLeft(const char* id, const std::vector<std::string>& formulas) {
  for (const std::string& formula : formulas) {
    const Candidate fix = FirstFix(id, RequestOf(formula));
    EXPECT_FALSE(fix.formula.empty()) << formula << " has no fix at all";
    EXPECT_FALSE(fix.safe) << formula << " gave " << fix.formula;
  }
}

TEST(Safe, IsAPlainSlipWithOneReading) {
  const char* const kCases[][3] = {
      {"excel", "=SUM(A1:A10", "=SUM(A1:A10)"},
      {"excel", "=SUM(K2:K9))", "=SUM(K2:K9)"},
      {"excel", R"(=IF(K2>0,"up","down))", R"(=IF(K2>0,"up","down"))"},
      {"excel", "=IF(K2>0;1;0)", "=IF(K2>0,1,0)"},
      {"excel", "=AVERGAE(K2:K9)", "=AVERAGE(K2:K9)"},
      {"excel", "=SUBTOTAL103,K2:K9)", "=SUBTOTAL(103,K2:K9)"},
      {"excel", "=IF(K2=“a”,1,2)", R"(=IF(K2="a",1,2))"},
      {"excel", "=IF(K2=>1,2,3)", "=IF(K2>=1,2,3)"},
      {"powerfx", "If(n == 1, 2, 3)", "If(n = 1, 2, 3)"},
      {"powerfx", "Set(total, Sum(Orders, Net)", "Set(total, Sum(Orders, Net))"},
      {"sheets", "=ARRAYFORMULA(LEN(K2:K)", "=ARRAYFORMULA(LEN(K2:K))"},
      {"dax", "COUNTROWS(Orders", "COUNTROWS(Orders)"}};
  for (const auto& [id, typed, meant] : kCases) EXPECT_EQ(SafeFix(id, RequestOf(typed)), meant);
}

TEST(Safe, IsNoUnescapingThatLeavesEscapesInTextOrComments) {
  ExpectLeft("powerfx", {R"(Back();\n// go\nExit())", R"(Notify("a\tb");\nBack())"});
  ExpectLeft("excel", {R"(=K2\L7)"});
}

TEST(Safe, IsNoJoinAroundAWordThatMayBeAnOperator) {
  ExpectLeft("excel", {R"(=IF(K2 LIKE "ab%",1,0))", R"(=IF(K2 equals "x",1,0))"});
}

TEST(Safe, IsNoChoiceBetweenASeparatorAndADecimalMark) {
  ExpectLeft("excel", {"=SUM(1,5;2,K1;L1)&SUM(1,5;2,K1;L1)"});
  Request request = RequestOf("=SUMME(K1,1,5,L1)");
  request.locale = "de-DE";
  EXPECT_EQ(SafeFix("excel", request), "");
  request.formula = "=TEIL(K1,2,3)";
  EXPECT_EQ(SafeFix("excel", request), "=TEIL(K1;2;3)");
}

TEST(Safe, IsOnlyEverTheFirstCandidate) {
  const Result result = Repair(Pack("excel"), RequestOf(R"(=IF(K2>0,"up","down))")).value();
  ASSERT_GT(result.candidates.size(), 1);
  EXPECT_TRUE(result.candidates[0].safe);
  EXPECT_THAT(std::vector(result.candidates.begin() + 1, result.candidates.end()),
              Each(Field(&Candidate::safe, false)));
}

TEST(Safe, DoesNotDependOnHowManyCandidatesAreShown) {
  Request request = RequestOf("=(K2+K3*K4");
  request.max_candidates = 1;
  EXPECT_EQ(SafeFix("excel", request), "");
}

TEST(NotSafe, IsARepairWithARivalThatMeansSomethingElse) {
  ExpectLeft("excel", {"=(K2+K3/2", "=SUM(K2*K3/2", "=K2/K3+K4)", R"(=MAX({1,2;3,4 5,6}))",
                       "=SUM(K3K:33)", R"(=LEN"(a"))", "=COLUMSN(K2:M9)", "=SUM(K2;K9)"});
  ExpectLeft("powerfx", {"Shape(Self.Name.Width", R"(Notify"(Saved"))"});
}

TEST(NotSafe, IsARepairThatInventsOrDropsAnOperandOrOperator) {
  ExpectLeft("excel", {"=SUM(K2:)", "=K2*K3+", "=ROUND(K2/3)", "=K2*$4", "=SUM(K2$K9*4)",
                       "=K2 (K3+1)", "=IF(K2,1,", "=OFFSET(INDIRECT(),1,1)"});
  ExpectLeft("powerfx",
             {"If(a,, 1)", ".Selected.Key", "Set(a, {: {b: 1}})", "Index(Rows, 1.Value"});
}

TEST(NotSafe, IsARepairThatChoosesWhatIsText) {
  ExpectLeft("excel", {R"(=FIND( ",K2))", R"(=IF(K2=1,yes please,2))", R"(=TEXT(K2,"0;(0))"});
  ExpectLeft("powerfx", {R"("Total: & Text(total))", R"(Text(Now(), dddd, mmmm d"))"});
}

TEST(NotSafe, IsARepairThatMakesANameThatNothingKnows) {
  ExpectLeft("excel", {"=XLOOKUP(K2A:A,B:B)", "=SIN1/16)", "=SUM1/(K2*3))"});
  ExpectLeft("powerfx", {"ResetOkButton)", "TextInput1.Text)", "Dialog.OnClose)",
                         "Collect(PartsThisItem.Title)"});
}

TEST(NotSafe, IsACloserThatTakesFromACallTheArgumentsThatSuitIt) {
  ExpectLeft("excel", {"=IFERROR(HLOOKUP(K2,M1:Z3,2,FALSE)", "=IFERROR(MATCH(K2,M1:M9,0)",
                       "=ROUND(SUM(K1,K2,K3)", "=IF(AND(K1>0,K2>0,K3>0)"});
}

TEST(NotSafe, IsACloserThatTakesAKeywordIntoAName) {
  ExpectLeft("dax", {"EVALUATE Trips ORDER BY Trips[Fare START AT 5",
                     "EVALUATE Trips ORDER BY Trips[Fare DESC"});
}

TEST(NotSafe, IsARepairAroundARetiredForm) {
  ExpectLeft("powerfx", {"LookUp(Jobs, Code in Distinct(Crews, Code).Result"});
}

// The prior dislikes a function's name that is not called.
TEST(Safe, IsFoundWhereThePriorWouldRatherHideAWordInText) {
  for (const char* call : {"Len(Value)", "Abs(Value)", "Len(Value) + 1"}) {
    EXPECT_EQ(
        FirstFix("powerfx", RequestOf(absl::StrCat(R"(ForAll(Split(t, ",), )", call, ")"))).formula,
        absl::StrCat(R"(ForAll(Split(t, ","), )", call, ")"));
  }
}

TEST(NotSafe, IsAQuoteThatMakesTextOfAComparison) {
  for (const char* op : {"=", "<>"}) {
    ExpectLeft(
        "powerfx",
        {absl::StrCat(
             "If(Box.SearchText", op,
             R"(", Docs, Filter(Docs, Box.SearchText in Author || Box.SearchText in Name)))"),
         absl::StrCat("Notify(Box.Text", op, R"("))")});
  }
}

TEST(NotSafe, IsACloserAfterARowOfOperators) {
  ExpectLeft("dax", {"ISBLANK([w] || ISBLANK([h]) || [w] < 0 || [h] < 0"});
  ExpectLeft("excel", {"=SQRT(K1+K2*K3*K4*K5*K6*K7*K8"});
}

TEST(NotSafe, IsAMovedCloserWhereASeparatorMayBeLost) {
  ExpectLeft("dax", {"YIELDDISC(DATE(2031,4,2), DATE(2031,51), 98.5, 100, 2)"});
}

// A rival that the filter lost would make a repair seem safer than it is.
TEST(Keystrokes, AreNeverRuledOutIfTheyParse) {
  size_t parsed = 0;
  for (const char* id : {"excel", "powerfx", "dax"}) {
    const Request plain;
    const Setting setting(Pack(id), plain);
    Random random(7);
    for (const std::string& text : ValidFormulas(Pack(id))) {
      const Formula valid(setting, text);
      const std::optional<Slip> slip =
          valid.valid() ? MakeSlip(Pack(id), valid, random) : std::nullopt;
      if (!slip) continue;
      const Formula typed(setting, slip->formula);
      EditFilter filter(typed);
      for (uint32_t at = 0; at < typed.source.text.size() && IsAscii(text); ++at) {
        for (const char* mark : {"", "(", ")", ",", ":", "\"", "'", "]"}) {
          const Edit edit = {{at, at + static_cast<uint32_t>(random() % 2)}, mark};
          if (!typed.Edited({edit}).valid()) continue;
          EXPECT_TRUE(filter.MayParse(edit))
              << typed.source.text << " to " << ApplyEdits(typed.source.text, {edit});
          ++parsed;
        }
      }
    }
  }
  EXPECT_GT(parsed, 1000);
}

TEST(NotSafe, IsARepairWithEditsToSpare) {
  const Request request = RequestOf(
      "(w: DOUBLE, h: DOUBLE) => VAR bad = ISBLANK(w) || ISBLANK(h) || w < 0 || h < 0 "
      "VAR area = IF(bad, BLANK(), 2 * PI() * w * (h + w))) RETURN area");
  const Setting setting(Pack("dax"), request, {}, Pack("dax").FindForm("function").value());
  const Formula typed(setting, request.formula);
  const auto at = [&](const char* text) {
    return static_cast<uint32_t>(request.formula.find(text));
  };
  const Edit drops_extra = {{at(") RETURN"), at(") RETURN") + 1}, ""};
  const Edits moves_closer_too = {{{at(") || ISBLANK(h)"), at(") || ISBLANK(h)") + 1}, ""},
                                  {{at(" VAR area"), at(" VAR area")}, ")"},
                                  drops_extra};
  const std::vector<Found> found = {{{"", moves_closer_too}, typed.Edited(moves_closer_too)}};
  ASSERT_TRUE(found[0].formula.valid());
  const Budget budget(request, 1);
  EXPECT_STREQ(JudgeSafety(budget, LocalPrior(setting), typed, found).risk, "spare");
  const Formula best(setting, Repair(Pack("dax"), request).value().candidates.at(0).formula);
  EXPECT_EQ(HashMeaning(best), HashMeaning(typed.Edited({drops_extra})));
}

TEST(NotSafe, IsAQuoteThatMakesTextOfWhatMayBeCode) {
  ExpectLeft("excel", {R"(=IF(K2="",",K2+K3))", R"(=IFERROR("x+1,"none"))"});
  ExpectLeft("powerfx", {R"(If(role = "lead, (Parent.Width - 8) / 2, 0))"});
}

TEST(NotSafe, IsARepairBesideACommentThatHidesABracket) {
  ExpectLeft("powerfx", {"(Parent.Width // 3) + 8"});
  EXPECT_EQ(SafeFix("powerfx", RequestOf("Upper(name // the (full) name")),
            "Upper(name) // the (full) name");
}

TEST(NotSafe, IsARepairThatDropsAComparisonOrTheBracketOfAValue) {
  ExpectLeft("powerfx", {R"(First(Filter(Ordersstate="open")).Net)"});
  ExpectLeft("excel", {"=LOOKUP(2,{1,2,3},4,5,6})"});
}

TEST(NotSafe, IsARepairThatCallsAValue) {
  EXPECT_EQ(SafeFix("powerfx", RequestOf(R"(role ["a", "b"])", "role: text")), "");
}

TEST(NotSafe, IsAMarkThatChoosesHowFarANameReaches) {
  ExpectLeft("dax", {"SUM(OrdersNet])", "[Net] - #Returns]"});
  ExpectLeft("excel", {"=Orders[@Net-1", "=Orders[@Net*Rate"});
  ExpectLeft("powerfx", {"Night - Main menu'.Fill"});
  EXPECT_EQ(SafeFix("excel", RequestOf("=SUM(Orders[Net)")), "=SUM(Orders[Net])");
}

TEST(NotSafe, IsATranslationThatLeavesTextOrNumbersOfTheOldLocale) {
  ExpectLeft("excel", {"=WENN(K2>20.000;1;0)", R"(=ZÄHLENWENN(K2:K9;">0,5"))",
                       R"(=TEXTE(K2;"jj/mm/aaaa"))", "=1,2"});
  ExpectLeft("powerfx", {"Parent.Width - 1,000"});
  ExpectLeft("dax", {"[Net] / 1,000"});
}

TEST(NotSafe, IsAChangeToAFormulaThatCalculates) {
  ExpectLeft("excel", {"=IF(1<K2<5,1,0)", R"(=IF(K2>"5",1,0))", R"(=OR(K2="a","b"))"});
}

TEST(NotSafe, IsWhatASearchFoundThatSawOnlySomeRivals) {
  Request request = RequestOf("=SUM(K2:K9");
  request.preset = Preset::kPaper;
  EXPECT_EQ(SafeFix("excel", request), "");
}

TEST(Names, AreRespeltSafelyOnlyIfNoBrotherCanBeMeant) {
  const auto fix = [](const char* typed, const char* known) {
    return SafeFix("excel", RequestOf(absl::StrCat("=2*", typed), absl::StrCat(known, ": number")));
  };
  EXPECT_EQ(fix("Dicsount", "Discount"), "=2*Discount");
  EXPECT_EQ(fix("Budget2031", "Budget2032"), "");
  EXPECT_EQ(fix("H1Income", "H2Income"), "");
  EXPECT_EQ(fix("Plan_A", "Plan_B"), "");
  EXPECT_EQ(fix("StageII", "StageIII"), "");
  EXPECT_EQ(fix("GradeAA", "GradeAAA"), "");
  EXPECT_EQ(fix("Price", "Prize"), "");
  EXPECT_EQ(fix("Costs", "Cost"), "");
}

TEST(Names, MayBeMisspeltConstants) {
  EXPECT_EQ(FirstFix("excel", RequestOf("=MATCH(K2,M:M,FLASE)", "Flake: number")).formula,
            "=MATCH(K2,M:M,FALSE)");
}

TEST(Names, BesideMacrosAreNotTakenForBuiltIns) {
  for (const char* formula : {"=HLOOKUP2(K2,M1:Z9,2)", "=AVERGAE(K2:K9)", "=Regextest(K2,K3)"}) {
    Request request = RequestOf(formula);
    request.form = "stored";
    request.context.has_macros = true;
    EXPECT_EQ(Repair(Pack("excel"), request)->outcome, Outcome::kValid) << formula;
    EXPECT_EQ(SafeFix("excel", request), "");
  }
}

TEST(Fixes, LeaveTextAndCommentsAsTheyWere) {
  const auto best = [](const char* id, const std::string& formula, const char* symbols = "") {
    return FirstFix(id, RequestOf(formula, symbols)).formula;
  };
  EXPECT_EQ(best("powerfx", R"(Notify("Red or blue – not both))"),
            R"(Notify("Red or blue – not both"))");
  EXPECT_THAT(best("powerfx", "Len(pet.Kind/* why */.Value)", "pet: {Kind: text}"),
              HasSubstr("/* why */"));
}

TEST(Fixes, OfALongTextAreTrustedAsMuchAsAny) {
  std::string drawing;
  for (int i = 0; i < 80; ++i) drawing += "scale(1,2) ";
  EXPECT_NE(SafeFix("powerfx", RequestOf(absl::StrCat("EncodeUrl(\"", drawing, "\""))), "");
}

TEST(Examples, OfEveryRuleAndCheckHaveSoundFixes) {
  for (const char* id : {"excel", "powerfx", "sheets", "dax", "recipe"})
    EXPECT_THAT(FailingFixes(Pack(id)), IsEmpty());
}

TEST(Examples, WhoseFixesNeverSettleAreFound) {
  const ScratchFolder folder;
  const auto pack = folder.Write("restless/language.textproto", R"pb(
    format_version: 3
    id: "restless"
    extends: "excel"
    checks {
      code: "turn"
      reason: "r"
      message: "m"
      advice: "a"
      tree: "GCD($A, $B)"
      fixes { to: "GCD($B, $A)" confidence: 0.5 }
      examples { broken: "=GCD(K2,K3)" fixed: "=GCD(K3,K2)" }
    }
  )pb");
  EXPECT_THAT(FailingFixes(*LoadLanguage(pack.parent_path(), SourcePath("languages")).value()),
              ElementsAre(HasSubstr("=GCD(K2,K3) does not settle")));
}

// A zero for a closer often leaves what a lost closer does, and nothing can tell them apart.
TEST(Slips, InOurOwnFormulasAreOftenRestoredAndAlmostNeverAltered) {
  for (const char* id : {"excel", "powerfx"}) {
    const Request plain;
    const Setting setting(Pack(id), plain);
    Random random(7);
    int restored = 0;
    std::vector<std::string> altered;
    for (const std::string& formula : ValidFormulas(Pack(id))) {
      const Formula valid(setting, formula);
      for (int i = 0; i < 8 && valid.valid(); ++i) {
        const std::optional<Slip> slip = MakeSlip(Pack(id), valid, random);
        if (!slip || std::string(slip->kind) == "shift missed") continue;
        const std::string fix = SafeFix(id, RequestOf(slip->formula));
        if (fix.empty()) continue;
        if (HashMeaning(Formula(setting, fix)) == HashMeaning(valid)) {
          ++restored;
        } else {
          altered.push_back(absl::StrCat(formula, " as ", slip->formula, " gave ", fix));
        }
      }
    }
    EXPECT_GT(restored, 200) << id;
    EXPECT_LE(altered.size(), restored / 200) << testing::PrintToString(altered);
  }
}

TEST(Meanings, AreEqualOnlyIfNothingThatIsComputedDiffers) {
  const Request plain;
  const Setting setting(Pack("excel"), plain);
  const auto same = [&](const char* a, const char* b) {
    return HashMeaning(Formula(setting, a)) == HashMeaning(Formula(setting, b));
  };
  EXPECT_TRUE(same("=sum( k2 )", "=(SUM(K2))"));
  EXPECT_TRUE(same("=K2+(K3-K4)", "=(K2+K3)-K4"));
  EXPECT_FALSE(same("=K2-(K3-K4)", "=K2-K3-K4"));
  EXPECT_FALSE(same("=K2*(K3+K4)", "=K2*K3+K4"));
  EXPECT_FALSE(same(R"(="a")", R"(="A")"));
  EXPECT_FALSE(same("={1,2}", "={1;2}"));
}

}  // namespace
}  // namespace lastmile
