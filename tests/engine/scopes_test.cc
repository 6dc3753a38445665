// What names mean in a grid and in a tabular model, and which cells a formula reads.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "engine/reads.h"
#include "engine/semantics/formula.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

constexpr char kBook[] =
    "Plan: sheet{Uplift}, 'Q 1': sheet{Quota}, Sums: sheet, Parcels: [Fee, Weight], Rate";
constexpr char kModel[] = "Trips: [Fare, Miles], Stops: [Name], Revenue";

Request In(const char* symbols, const std::string& formula, const std::string& sheet = "") {
  Request request;
  request.formula = formula;
  request.check = true;
  request.sheet = sheet;
  request.context.complete = symbols != nullptr;
  if (symbols != nullptr) AddSymbols(symbols, &request.context.symbols).IgnoreError();
  return request;
}

// The first fault's or finding's code and its first fix, or "clean".
std::string Verdict(const char* language, const Request& request) {
  const Result result = Repair(Pack(language), request).value();
  const auto with = [](const std::string& code, const std::vector<Candidate>& fixes) {
    return fixes.empty() ? code
                         : absl::StrCat(code, fixes[0].safe ? " safe " : " ", fixes[0].formula);
  };
  if (!result.diagnostics.empty()) return with(result.diagnostics[0].code, result.candidates);
  return result.findings.empty() ? "clean"
                                 : with(result.findings[0].code, result.findings[0].fixes);
}

TEST(GridScopes, HoldLocalNamesFromTheirValueToTheirCallsEnd) {
  for (const char* language : {"excel", "sheets"}) {
    for (const char* formula :
         {"=LET(x,1,y,x+1,x*y)", "=LET(x,1,LET(x,x+1,X))", "=LET(rate,Rate*2,rate)",
          "=LAMBDA(a,b,a*b)(1,2)", "=LET(f,LAMBDA(n,n*2),f(3))", "=LET(summ,LAMBDA(n,n),summ(3))",
          "=LET(today,TODAY(),today+1)", "=LET(Fee,2,Fee)", "=MAP(A1:A3,LAMBDA(v,LET(w,v,v*w)))",
          "=LET(r,A1:A9,COUNTIF(r,1))"}) {
      EXPECT_EQ(Verdict(language, In(kBook, formula)), "clean") << formula;
      EXPECT_EQ(Verdict(language, In(nullptr, formula)), "clean") << formula;
    }
    for (const char* formula :
         {"=LET(x,x+1,x)", "=LET(a,b,b,1,a)", "=LAMBDA(k,k)(k)", "=x+LET(x,1,x)"})
      EXPECT_THAT(Verdict(language, In(kBook, formula)), testing::StartsWith("unknown-name"))
          << formula;
  }
  EXPECT_EQ(Verdict("excel", In(kBook, "=LAMBDA(a,[b],IF(ISOMITTED(b),a,b))(1)")), "clean");
  EXPECT_EQ(Verdict("excel", In(nullptr, "=LET(x,1,x)+x")), "out-of-scope");
  EXPECT_EQ(Verdict("excel", In(nullptr, "=LET(today,1,today)+today")),
            "missing-call =LET(today,1,today)+today()");
}

TEST(GridScopes, MendLocalNames) {
  EXPECT_EQ(Verdict("excel", In(kBook, "=LET(cost,1,cots)")),
            "unknown-name safe =LET(cost,1,cost)");
  EXPECT_EQ(Verdict("excel", In(nullptr, "=LET(cost,1,cots)")), "misspelt-local =LET(cost,1,cost)");
  EXPECT_THAT(Verdict("excel", In(kBook, "=LET(cost,1,cots*2")),
              testing::EndsWith("=LET(cost,1,cost*2)"));
  EXPECT_THAT(Verdict("excel", In(kBook, "=LET(today,TODAY(),today+1")),
              testing::EndsWith("=LET(today,TODAY(),today+1)"));
  // The closer must go where the name still holds.
  EXPECT_THAT(Verdict("excel", In(kBook, "=SUM(LET(n,2,n,n*3)")),
              testing::Not(testing::HasSubstr("n),n")));
}

TEST(GridScopes, NeverTakeTheirOwnNameForABuiltIns) {
  for (const char* name : {"trimm", "factt", "summ", "roudn"}) {
    const std::string formula =
        absl::StrCat("=LET(", name, ",LAMBDA(n,", name, "(n-1)),", name, "(3))");
    EXPECT_THAT(Verdict("excel", In(kBook, formula)),
                testing::AllOf(testing::StartsWith("unknown-name"),
                               testing::Not(testing::HasSubstr("safe"))));
    EXPECT_EQ(Verdict("excel", In(nullptr, formula)), "clean");
  }
}

TEST(GridScopes, PreferALocalNameOnlyIfItIsIdle) {
  EXPECT_THAT(Verdict("excel", In(kBook, "=LET(parcel,A1,parcel/ROWS(Parcesl))")),
              testing::EndsWith("ROWS(Parcels))"));
  EXPECT_THAT(Verdict("excel", In(kBook, "=LET(parcel,A1,ROWS(Parcesl))")),
              testing::EndsWith("ROWS(parcel))"));
}

TEST(GridScopes, TakeNoTableForALocalName) {
  Request request = In(kBook, "=LET(parcels,SUM(Parcels[Fee]),parcels/ROWS(Parcels[Fee]))");
  request.form = "stored";
  EXPECT_THAT(Verdict("excel", request), testing::EndsWith("_xlpm.parcels/ROWS(Parcels[Fee]))"));
}

TEST(Scopes, LetANameHaveBrothers) {
  for (const char* formula : {"=LET(trip,A1,B1/SUM(Trips))", "=LET(fees,A1,Fee*2)"})
    EXPECT_EQ(Verdict("excel", In(nullptr, formula)), "clean") << formula;
  for (const char* formula :
       {"VAR Trip = 1 RETURN COUNTROWS(Trips)", "VAR _Trips = 1 RETURN COUNTROWS(Trips)"})
    EXPECT_EQ(Verdict("dax", In(nullptr, formula)), "clean") << formula;
}

TEST(Scopes, JudgeAMemberThatIsNamedLikeAFunction) {
  EXPECT_THAT(Verdict("dax", In("Trips: [Price]", "SUMX(Trips, Price * 2)")),
              testing::EndsWith("SUMX(Trips, Trips[Price] * 2)"));
  EXPECT_EQ(Verdict("excel", In("Plan: sheet{Rate}, Sums: sheet", "=Sums!Rate", "Sums")),
            "unknown-name =Plan!Rate");
}

TEST(Scopes, FindAnOuterNameBeforeARetiredColumn) {
  for (const char* symbols : {"", static_cast<const char*>(nullptr)})
    EXPECT_EQ(
        Verdict("powerfx",
                In(symbols, R"(With({Result: 5}, Concat(Split("a b", " "), Value & Result)))")),
        "clean");
}

TEST(Scopes, HoldThroughThousandsOfBlocks) {
  std::string formula = "VAR first = 1 RETURN ";
  for (int i = 0; i < 3000; ++i) absl::StrAppend(&formula, "VAR v", i, " = first RETURN ");
  EXPECT_EQ(Verdict("dax", In(kModel, formula + "first")), "clean");
}

TEST(Scopes, HideNoUnknownNameByCallingIt) {
  for (const char* formula : {"=Onlyy+1", "=Zebra-A1"}) {
    Request request = In(kBook, formula);
    request.context.has_macros = true;
    EXPECT_EQ(Verdict("excel", request), "unknown-name");
  }
}

TEST(GridScopes, KnowWhoseANameIs) {
  for (const char* sheet : {"Plan", "PLAN", ""})
    EXPECT_EQ(Verdict("excel", In(kBook, "=Uplift*2", sheet)), "clean");
  EXPECT_EQ(Verdict("excel", In(kBook, "=Plan!Uplift+Sums!Rate", "Sums")), "clean");
  EXPECT_EQ(Verdict("excel", In(kBook, "=Uplift*2", "Sums")), "unknown-name =Plan!Uplift*2");
  EXPECT_EQ(Verdict("excel", In(kBook, "=Plan!Quota", "Sums")), "unknown-name ='Q 1'!Quota");
  EXPECT_EQ(Verdict("excel", In(kBook, "=SUM(Fee)")), "unknown-name =SUM(Parcels[Fee])");
  for (const char* formula : {"=SUM(Parcels(Fee))", "=SUM(parcels Fee)"})
    EXPECT_THAT(Verdict("excel", In(kBook, formula)), testing::EndsWith("=SUM(Parcels[Fee])"));
  EXPECT_EQ(Verdict("excel", In(kBook, "=SUM(@Fee)")), "unknown-name =SUM(Parcels[@Fee])");
  EXPECT_EQ(Verdict("excel", In(kBook, "=FILTER(Parcels,Fee>5)")),
            "unknown-name =FILTER(Parcels,Parcels[Fee]>5)");
  EXPECT_EQ(Verdict("excel", In(kBook, "=Fee*2")), "unknown-name =Parcels[@Fee]*2");
  EXPECT_EQ(Verdict("excel", In(kBook, "=SUM(Wieght)")), "unknown-name =SUM(Parcels[Weight])");
}

TEST(GridScopes, GiveALocalNameTheShapeOfItsValue) {
  const Request request;
  const Setting setting(Pack("excel"), request);
  const auto last_argument = [&](const char* text) {
    const Formula formula(setting, text);
    return formula.FactsOf(formula.tree().root() - 2).shape;
  };
  EXPECT_EQ(last_argument("=LET(r,A1:B9,r)"), (Shape{9, 2}));
  EXPECT_TRUE(last_argument("=LET(v,SUM(A1:B9),v+1)").is_single());
  const Shape unknown = last_argument("=LAMBDA(v,v+1)");
  EXPECT_FALSE(unknown.is_single() || unknown.is_many());
}

TEST(TabularScopes, HoldVariablesParametersAndMeasures) {
  for (const char* formula :
       {"VAR a = 1 VAR b = a + 1 RETURN a * b", "VAR a = 1 RETURN (VAR b = a RETURN b + a)",
        "[Revenue] + Trips[Revenue]", "(rate: NUMERIC VAL, n) => rate * n",
        "SUMX(ADDCOLUMNS(Trips, \"Net\", [Fare]), [Net])",
        "DEFINE MEASURE Trips[Total] = SUM(Trips[Fare]) EVALUATE {[Total]}",
        "DEFINE FUNCTION Twice = (n) => n * 2 EVALUATE {Twice(2)}",
        "CALCULATE(SUMX(Trips, Trips[Fare] * 2), Trips[Miles] > 1)"})
    EXPECT_EQ(Verdict("dax", In(kModel, formula)), "clean") << formula;
  for (const char* formula : {"(VAR a = 1 RETURN a) + a", "VAR a = b VAR b = 1 RETURN a",
                              "DEFINE FUNCTION F = (n) => n EVALUATE {n}"})
    EXPECT_THAT(Verdict("dax", In(kModel, formula)), testing::StartsWith("unknown-name"))
        << formula;
  EXPECT_EQ(Verdict("dax", In(kModel, "VAR total = [Revenue] RETURN totla")),
            "unknown-name safe VAR total = [Revenue] RETURN total");
  EXPECT_EQ(Verdict("dax", In(kModel, "SUM(Fare)")), "unknown-name SUM(Trips[Fare])");
}

TEST(TabularScopes, FindAColumnOnlyWhereThereIsSurelyNoRow) {
  for (const auto& [formula, fixed] :
       {std::pair("CALCULATE(Trips[Fare])", "CALCULATE(SUM(Trips[Fare]))"),
        {"SUMX(Trips, CALCULATE(IF([Fare] > 1, 1)))",
         "SUMX(Trips, CALCULATE(IF(SELECTEDVALUE([Fare]) > 1, 1)))"},
        {"DEFINE MEASURE Trips[Twice] = Trips[Fare] * 2 EVALUATE Trips",
         "DEFINE MEASURE Trips[Twice] = SUM(Trips[Fare]) * 2 EVALUATE Trips"}})
    EXPECT_EQ(Verdict("dax", In(kModel, formula)), std::string("column-without-row ") + fixed);
  for (const char* formula :
       {"Trips[Fare] * 2", "CALCULATE([Revenue])", "CALCULATE(SELECTEDVALUE(Trips[Fare]))",
        "DEFINE COLUMN Trips[Twice] = Trips[Fare] * 2 EVALUATE Trips"})
    EXPECT_EQ(Verdict("dax", In(kModel, formula)), "clean") << formula;
}

// As a model's files give them: a measure is a member of its table.
constexpr char kTypedModel[] =
    "Trips: [Fare: number, Miles: number, Stop: text, Stops: measure, Revenue: measure, Day: "
    "measure], "
    "Stops: [Stop: text, Zone: number, 'A]B'], Month: [First, Last]";

std::string VerdictAs(const char* form, const char* formula) {
  Request request = In(kTypedModel, formula);
  request.form = form;
  request.table = "Trips";
  return Verdict("dax", request);
}

TEST(TabularScopes, KeepTablesColumnsAndMeasuresApart) {
  for (const char* formula : {"[Stops] + COUNTROWS(Stops) + Stops[Revenue] + MAX(Stops[A]]B])",
                              "DATEDIFF(TODAY(), NOW(), MONTH) + DATEDIFF(TODAY(), NOW(), DAY)",
                              "COUNTROWS(FILTER(INFO.VIEW.TABLES(), [IsHidden]))",
                              "SUMX(Stops, SUMX(Trips, Trips[Fare] * Stops[Zone]))",
                              "SUMX(Trips, CALCULATE([Revenue], Stops[Zone] = 1))",
                              "VAR top3 = TOPN(3, Trips) RETURN SUMX(top3, Trips[Fare])"})
    EXPECT_EQ(VerdictAs("measure", formula), "clean") << formula;
  EXPECT_EQ(VerdictAs("measure", "[Trips] + 1"), "unknown-name");
  EXPECT_EQ(VerdictAs("measure", "SUM('Zone'[Fare])"), "unknown-name SUM('Trips'[Fare])");
  EXPECT_EQ(VerdictAs("measure", "SUM(Stops[Fare])"), "unknown-member SUM(Trips[Fare])");
  EXPECT_EQ(VerdictAs("measure", "Revenue / 2"), "unknown-name safe [Revenue] / 2");
  EXPECT_EQ(VerdictAs("measure", "SUM(Fare * Miles)"),
            "unknown-name SUMX(Trips, Trips[Fare] * Trips[Miles])");
  EXPECT_EQ(VerdictAs("measure", "CALCULATE([Revenue], Stops[Zone] = \"1\")"),
            "text-compared CALCULATE([Revenue], Stops[Zone] = 1)");
}

TEST(TabularScopes, TakeNoTableForAFunction) {
  EXPECT_THAT(VerdictAs("measure", "Trips([Revenue])"), testing::StartsWith("unknown-function"));
  EXPECT_EQ(VerdictAs("measure", "SUM(Trips[Fare], Trips[Miles])"),
            "too-many-arguments SUM(Trips[Fare]) + SUM(Trips[Miles])");
  EXPECT_THAT(VerdictAs("measure", "SUM(Trips(Fare))"), testing::EndsWith(" SUM(Trips[Fare])"));
}

TEST(TabularScopes, KnowTheRowsOfEachForm) {
  EXPECT_EQ(VerdictAs("column", "[Fare] * [Miles]"), "clean");
  EXPECT_EQ(VerdictAs("measure", "[Fare] * [Miles]"),
            "column-without-row SUMX(Trips, [Fare] * [Miles])");
  EXPECT_EQ(VerdictAs("column", "Stops[Zone]"), "column-of-other-table RELATED(Stops[Zone])");
  const char* earlier = "COUNTROWS(FILTER(Trips, [Fare] > EARLIER([Fare])))";
  EXPECT_EQ(VerdictAs("column", earlier), "clean");
  EXPECT_THAT(VerdictAs("measure", earlier), testing::StartsWith("no-such-row"));
  EXPECT_EQ(VerdictAs("table", "FILTER(Trips, [Fare] > 1)"), "clean");
  EXPECT_THAT(VerdictAs("measure", "FILTER(Trips, [Fare] > 1)"),
              testing::StartsWith("table-as-value"));
}

// A formula is bound only if that might change the verdict of the frames.
TEST(PlainSignatures, AgreeWithTheFrames) {
  for (const char* id : {"excel", "sheets", "dax", "recipe"}) {
    const Request request;
    const Setting setting(Pack(id), request);
    for (const RuleInfo& rule : Pack(id).rules) {
      for (const Example& example : rule.examples) {
        for (const std::string& text : {example.broken, example.fixed}) {
          const Formula formula(setting, text);
          if (!formula.well_formed()) continue;
          EXPECT_EQ(formula.binding().faults.empty(), Parsed(setting, text).valid()) << text;
        }
      }
    }
  }
}

// With "?" after what is perhaps read, and "-" after what is not.
std::string Reads(const std::string& formula) {
  std::string all;
  for (const CellRead& read : ReadsOf(Pack("excel"), In(nullptr, formula))) {
    absl::StrAppend(&all, all.empty() ? "" : " ", read.sheet, read.sheet.empty() ? "" : "!",
                    read.area.Text(),
                    read.use == CellRead::kRead      ? ""
                    : read.use == CellRead::kNotRead ? "-"
                                                     : "?");
  }
  return all;
}

TEST(Reads, TellHowSurelyEachCellIsRead) {
  EXPECT_EQ(Reads("=SUM($A$1:B2,'It''s'!C3)+\"D4\"+LOG10(E5)"), "$A$1:B2 It's!C3 E5");
  EXPECT_EQ(Reads("=IF(A1,SUM(B1),ROW(C1))+VLOOKUP(D1,E:F,2)"), "A1 B1? C1- D1? E:F?");
  EXPECT_EQ(Reads("=OFFSET(A1,B1,0)+SUM(A:A 2:4)+[1]Data!C1+C1:C9"), "A1- B1 A:A- 2:4- C1- C1:C9?");
  EXPECT_EQ(Reads("=SUM(A1"), "");
}

}  // namespace
}  // namespace lastmile
