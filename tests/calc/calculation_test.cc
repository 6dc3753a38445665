// The order of a calculation, what it shares between cells, and what it may spend.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "calc/functions/library.h"
#include "calc/functions/memos.h"
#include "calc/program/programs.h"
#include "tests/calc/support.h"

namespace lastmile::calc {
namespace {

using testing::HasSubstr;

Calculation Calculated(Book book, const Options& options = AtNoon()) {
  return {Pack("excel"), std::move(book), options};
}

const Value& At(const Calculation& calculation, const std::string& address) {
  return calculation.At(CellsAt(calculation.book(), address).corner());
}

std::string CauseAt(const Calculation& calculation, const std::string& address) {
  return At(calculation, address).is_unknown() ? At(calculation, address).text() : "it is known";
}

TEST(Order, FollowsAChainOfAnyLengthEitherWay) {
  Book book = Typed({{"A1", "1"}, {"B200000", "1"}});
  FillWith(&book, "A2:A200000", "=A1+1");
  FillWith(&book, "B1:B199999", "=INDIRECT(\"B\"&ROW()+1)+1");
  const Calculation calculation = Calculated(std::move(book));
  EXPECT_EQ(ValuesIn(calculation, "A200000"), "200000");
  EXPECT_EQ(ValuesIn(calculation, "B1"), "200000");
}

TEST(Order, ACircleIsUnknownWithAllThatReadsItButNotWhatItReads) {
  const Calculation calculation = Calculated(Typed({{"A1", "=B1+D1"},
                                                    {"B1", "=SUM(A:A)"},
                                                    {"C1", "=IFERROR(A1,0)"},
                                                    {"D1", "=1"},
                                                    {"E1", "=IF(D1,2,E1)"}}));
  EXPECT_EQ(ValuesIn(calculation, "A1:E1"), "{unknown,unknown,unknown,1,2}");
  EXPECT_THAT(CauseAt(calculation, "C1"), HasSubstr("circle"));
}

TEST(Order, SpillsFeedOneAnotherWhereverTheyStand) {
  std::vector<Entry> entries = {{"F1", "=SEQUENCE(2)"}};
  for (uint32_t column = 1; column < 6; ++column)
    entries.push_back(
        {Corner{column, 1}.Text(), absl::StrCat("=SEQUENCE(COUNT(", Corner{column + 1, 2}.Text(),
                                                ":", Corner{column + 1, 99}.Text(), ")+2)")});
  EXPECT_EQ(ValuesIn(Calculated(Typed(entries)), "A7:B7"), "{7,}");
}

TEST(Order, SumIfWaitsForASpillIntoCellsThatItWasNotGiven) {
  const Calculation calculation =
      Calculated(Typed({{"E1", "=SUMIF(A1:A100,\"\",G1)"}, {"F50", "={1,2}"}}));
  EXPECT_EQ(ValuesIn(calculation, "E1"), "2");
}

TEST(Order, AnUnknownThatMaySpillDoesNotSpillTheWayThatItIsFilled) {
  Book book = Typed({{"A9", "=COUNT(B1:F1)"}, {"B9", "=COUNT(A3:A8)"}});
  FillWith(&book, "A1:A2", "=AddIn(Z1)", FormulaCell::kDynamic);
  EXPECT_EQ(ValuesIn(Calculated(std::move(book)), "A9:B9"), "{unknown,0}");
}

TEST(Order, ASpillThatNeverSettlesIsUnknown) {
  const Calculation calculation = Calculated(Typed({{"A1", "=SEQUENCE(1+(B1=0))"}, {"B1", "=A2"}}));
  EXPECT_EQ(ValuesIn(calculation, "A1:B1"), "{unknown,unknown}");
}

TEST(Order, AnErrorKeepsWhereItBegan) {
  const Calculation calculation = Calculated(Typed({{"A1", "=1+B1"}, {"B1", "=2*SQRT(-1)"}}));
  EXPECT_EQ(At(calculation, "A1").origin(), (Place{0, 2, 1}));
  EXPECT_EQ(At(calculation, "A1").origin_span().In("=2*SQRT(-1)"), "SQRT(-1)");
}

// A fill shares indexes, totals, sorted numbers and the parts that do not move. A formula that
// stands alone shares nothing.
TEST(Fills, GiveWhatEachOfTheirCellsGivesAlone) {
  constexpr int kRows = 48;
  std::mt19937 chance(7);
  const std::vector<std::string> keys = {"1",    "2", "'2",    "a",    "A", "b*",
                                         "TRUE", "",  "=\"\"", "=1+1", "0"};
  std::vector<Entry> entries;
  for (int row = 1; row <= kRows; ++row) {
    entries.push_back({absl::StrCat("A", row), keys[chance() % keys.size()]});
    entries.push_back(
        {absl::StrCat("Z", row), row == 40 ? "=NA()" : absl::StrCat("=", chance() % 9)});
  }
  // "~" stands for the cell's own row.
  for (const char* formula : {"=COUNTIF(A$1:A~,A~)",
                              "=COUNTIF(A~:A$48,A~)",
                              "=SUMIFS(Z$1:Z~,A$1:A~,A~)",
                              "=SUMIF(A:A,A~,Z:Z)",
                              "=COUNTIFS(A$1:A$48,A~,Z$1:Z$48,Z~)",
                              "=COUNTIF(A$1:A$48,\"<>\"&A~)",
                              "=SUM(Z$1:Z~)",
                              "=MAX(Z~:Z$48)",
                              "=SUBTOTAL(103,A$1:A~)",
                              "=Z~-MEDIAN(Z$1:Z$39)",
                              "=COUNTA(A$1:B~)",
                              "=MATCH(A~,A~:A$48,0)",
                              "=MATCH(A~,A$9:A$48,0)",
                              "=XMATCH(A~,A:A,0,-1)",
                              "=XMATCH(A~&\"\",A:A&\"\",0,-1)",
                              "=RANK(Z~,Z$1:Z$39)",
                              "=SMALL(Z$1:Z~,2)",
                              "=SUM(ROW()*{1,2})+SUM($Z$1:$Z$9)",
                              "=SUMPRODUCT(--($A$1:$A$48=A~))",
                              "=SUM(INDIRECT(\"RC26\",0))",
                              "=ABS($Z$1:$Z$48)"}) {
    Book filled = Typed(entries);
    FillWith(&filled, absl::StrCat("C1:C", kRows), absl::StrReplaceAll(formula, {{"~", "1"}}));
    const Calculation all = Calculated(std::move(filled));
    for (int row = 1; row <= kRows; row += 3) {
      const std::string cell = absl::StrCat("C", row);
      Book alone = Typed(entries);
      FillWith(&alone, cell, absl::StrReplaceAll(formula, {{"~", absl::StrCat(row)}}));
      EXPECT_EQ(ValuesIn(all, cell), ValuesIn(Calculated(std::move(alone)), cell))
          << formula << " in " << cell;
    }
  }
}

// The first rows make the memos. After those, no row has the steps to read a whole range.
TEST(Fills, CarryOnWhereTheLastRowStopped) {
  Book book = Typed({{"A1", ""}});
  FillWith(&book, "A1:A50000", "=ROW()");
  FillWith(&book, "B1:B50000", "=SUM(A$1:A1)+MATCH(A1,A$1:A1,0)+COUNTIF(A$1:A1,A1)");
  Options options = AtNoon();
  options.steps_for_formula = 10'000;
  EXPECT_EQ(ValuesIn(Calculated(std::move(book), options), "B50000"), "1250075001");
}

TEST(Fills, KeepWhatDoesNotMoveInsideWhatAsksForItsRow) {
  Book book = Typed({{"A1", "=SEQUENCE(999)"}});
  const std::string formula = "=SMALL(IF(A:A>9,ROW(A:A)),ROW())";
  FillWith(&book, "B1:B999", formula, FormulaCell::kDynamic);
  const Step first = Programs(Pack("excel"), book).Of(book.formulas.back()).steps[0];
  EXPECT_EQ(first.op, Step::kRecall);
  EXPECT_EQ(first.span.In(formula), "IF(A:A>9,ROW(A:A))");
  EXPECT_EQ(ValuesIn(Calculated(std::move(book)), "B990:B991"), "{999;#NUM!}");
}

TEST(Fills, TellCriteriaOfDifferentTypesApart) {
  Book book = Typed({{"C1", "=COUNTIF(A1:A20,LAMBDA(1))"}, {"D1", "=COUNTIF(A1:A20,0)"}});
  FillWith(&book, "A1:A20", "=0");
  EXPECT_EQ(ValuesIn(Calculated(std::move(book)), "D1"), "20");
}

TEST(Chance, RepeatsWithItsSeed) {
  const auto draw = [](uint64_t seed) {
    Book book = Typed({{"B1", "=A1"}});
    FillWith(&book, "A1:A2", "=RAND()");
    Options options = AtNoon();
    options.seed = seed;
    Calculation calculation = Calculated(std::move(book), options);
    EXPECT_NE(At(calculation, "A1").number(), At(calculation, "A2").number());
    EXPECT_EQ(calculation.Explain(calculation.book().formulas[0])[0].value.number(),
              At(calculation, "B1").number());
    return ValuesIn(calculation, "A1:A2");
  };
  EXPECT_EQ(draw(1), draw(1));
  EXPECT_NE(draw(1), draw(2));
}

Book SavedByExcel() {
  Book book =
      Typed({{"A1", "2"}, {"B1", "=A1*2"}, {"C1", "=A1*3"}, {"D1", "=C1+1"}, {"E1", "=TODAY()"}});
  book.excels_values = {4, 7, 8, 40'000};
  return book;
}

TEST(ExcelsValues, OverruleOursButForTheClock) {
  const Calculation calculation = Calculated(SavedByExcel());
  EXPECT_EQ(ValuesIn(calculation, "B1:E1"), "{4,unknown,unknown,46095}");
  EXPECT_THAT(CauseAt(calculation, "D1"), HasSubstr("Excel stored"));
}

TEST(ExcelsValues, StillTellWhatToDistrustWithOtherInputs) {
  Options options = AtNoon();
  options.inputs = {{{0, 1, 1}, 5}};
  EXPECT_EQ(ValuesIn(Calculated(SavedByExcel(), options), "B1:D1"), "{10,unknown,unknown}");
}

TEST(ExcelsValues, JudgeAllOfAnArrayAndItsSize) {
  Book book =
      Typed({{"A1", "={1;2}"}, {"B1", "={1;2}"}, {"C1", "={1;2}"}, {"D1", "={1;2}"}, {"D2", "x"}});
  book.excels_values = {ColumnOf({1, 2}), ColumnOf({1, 7}), ColumnOf({1, 2, 3}), Error::kValue};
  book.formulas[0].cells.bottom = book.formulas[1].cells.bottom = 2;
  book.formulas[2].cells.bottom = 3;
  EXPECT_EQ(ValuesIn(Calculated(std::move(book)), "A1:D2"),
            "{1,unknown,unknown,#SPILL!;2,unknown,unknown,\"x\"}");
}

TEST(ExcelsValues, KeepTheirLastDigitsWhereNothingHasChanged) {
  Book book = Typed({{"A1", "1"}, {"B1", "=1/3"}, {"C1", "=A1/3"}, {"D1", "=TODAY()"}});
  book.excels_values = {0.33333334, 0.33333334, 40'000};
  Options options = AtNoon();
  options.inputs = {{{0, 1, 1}, 1.00000002}};
  const Calculation calculation = Calculated(std::move(book), options);
  EXPECT_EQ(At(calculation, "B1").number(), 0.33333334);
  EXPECT_EQ(At(calculation, "C1").number(), 1.00000002 / 3);
}

TEST(Budgets, UnionsAndLongTextsArePaidFor) {
  Options options = AtNoon();
  options.steps_for_formula = 1'000'000;
  for (const char* formula :
       {"=LET(a,(A:A,A:A,A:A,A:A),b,(a,a,a,a),c,(b,b,b,b),d,(c,c,c,c),STDEV(d,d,d,d))",
        "=COUNTIF(B:B,\">\"&LEFT(B1,9999))", "=XMATCH(LEFT(B1,9999),B:B,1)",
        "=DCOUNT(B:B,1,B1:B2)"}) {
    const Calculation calculation =
        Calculated(Typed({{"A1", "=SEQUENCE(999)"},
                          {"B1", "=LET(t,REPT(\"a\",20000),EXPAND(t,999,1,t))"},
                          {"C1", formula}}),
                   options);
    EXPECT_THAT(CauseAt(calculation, "C1"), HasSubstr("more steps")) << formula;
  }
}

TEST(Budgets, ShowingAFormulaIsPaidFor) {
  Book book = Typed({{"A1", "=ROWS(FORMULATEXT(B1:B2))"}, {"A2", "=ROWS(FORMULATEXT(B1:B999))"}});
  FillWith(&book, "B1:B999", "=1");
  Options options = AtNoon();
  options.steps_for_formula = 1'000'000;
  EXPECT_EQ(ValuesIn(Calculated(std::move(book), options), "A1:A2"), "{2;unknown}");
}

TEST(Budgets, MemosAreForgottenOnlyOnceTheyAreHeavy) {
  Memos memos;
  memos.TotalFor("A:A").rows = 9;
  memos.Weigh(size_t{1} << 20);
  memos.Trim();
  EXPECT_EQ(memos.TotalFor("A:A").rows, 9);
  // Their keys weigh too, as a criterion may be a long text.
  for (int i = 0; i < 5000; ++i) {
    memos.IndexFor(absl::StrCat(i, std::string(30'000, 'a')));
    memos.Trim();
  }
  EXPECT_EQ(memos.TotalFor("A:A").rows, 0);
}

TEST(Budgets, ARunawayFormulaCostsOnlyItself) {
  Book book = Typed({{"B1", "=1+1"}});
  book.names = {{"Twice", "LAMBDA(n,IF(n=0,1,Twice(n-1)+Twice(n-1)))"}};
  FillWith(&book, "A1:A5000", "=Twice(100)");
  Options options = AtNoon();
  options.steps_for_formula = 1'000'000;
  const Calculation calculation = Calculated(std::move(book), options);
  EXPECT_THAT(CauseAt(calculation, "A1"), HasSubstr("more steps"));
  EXPECT_THAT(CauseAt(calculation, "A5000"), HasSubstr("more steps"));
  EXPECT_EQ(ValuesIn(calculation, "B1"), "2");
}

TEST(Budgets, WhatIsLeftAtTheTimeLimitIsUnknown) {
  Options options = AtNoon();
  options.time_limit = {};
  EXPECT_THAT(CauseAt(Calculated(Typed({{"A1", "=1"}}), options), "A1"), HasSubstr("time limit"));
}

TEST(Budgets, ArraysAndSpillsHaveASize) {
  const Calculation calculation = Calculated(
      Typed({{"A1", "=SUM(Other!A:XFD*1)"}, {"Other!XFD99999", "1"}, {"B1", "=Other!A:E"}}));
  EXPECT_THAT(CauseAt(calculation, "A1"), HasSubstr("array of more than"));
  EXPECT_THAT(CauseAt(calculation, "B1"), HasSubstr("would fill more than"));
}

// The sanitizers judge this too.
TEST(Functions, GiveSomeValueForAnyArguments) {
  const std::vector<std::string> pool = {"0",
                                         "1",
                                         "-1",
                                         "2",
                                         "0.5",
                                         "45000",
                                         "46000",
                                         "1E+300",
                                         "-1E+300",
                                         "1E-300",
                                         "4294967297",
                                         "\"\"",
                                         "\"a\"",
                                         "\"😀é\"",
                                         "TRUE",
                                         "#N/A",
                                         "",
                                         "A1:B3",
                                         "B:B",
                                         "Z9",
                                         "{1,\"x\";3,4}",
                                         "(A1,B2)",
                                         "LAMBDA(x,x)",
                                         "LAMBDA(x,y,x)",
                                         "OFFSET(A1,{0,1},0)"};
  std::mt19937 chance(3);
  Options options = AtNoon();
  options.steps_for_formula = 200'000;
  for (const lastmile::Function& facts : Pack("excel").functions) {
    if (FindFunction(facts.name) == nullptr) continue;
    Book book = Typed({{"A1", "1"}, {"A2", "2"}, {"B1", "a"}, {"B3", "-4"}});
    for (uint32_t row = 1; row <= 24; ++row) {
      std::vector<std::string> arguments(
          std::min(facts.min_arguments + chance() % 4 * facts.step, uint64_t{facts.max_arguments}));
      // Half of the calls have only numbers, and so get further.
      for (std::string& argument : arguments)
        argument = pool[chance() % (row % 2 == 0 ? 11 : pool.size())];
      FillWith(&book, absl::StrCat("D", row),
               absl::StrCat("=", facts.name, "(", absl::StrJoin(arguments, ","), ")"),
               FormulaCell::kArray);
    }
    // Passed as a function, it may be given any number.
    std::string ranges;
    for (uint32_t row = 1; row <= 6; ++row) {
      ranges += "A1:A2,";
      FillWith(&book, absl::StrCat("E", row), absl::StrCat("=MAP(", ranges, facts.name, ")"),
               FormulaCell::kArray);
    }
    const Calculation calculation = Calculated(std::move(book), options);
    for (const FormulaCell& cell : calculation.book().formulas) {
      const Value::Type type = calculation.At(cell.place()).type();
      EXPECT_THAT(type, testing::AnyOf(Value::kNumber, Value::kLogical, Value::kText, Value::kError,
                                       Value::kUnknown))
          << calculation.book().fills[cell.fill].formula;
    }
  }
}

}  // namespace
}  // namespace lastmile::calc
