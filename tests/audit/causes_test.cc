// Small workbooks with one thing wrong, and others that only look so.
#include "audit/causes.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/calc/support.h"

namespace lastmile::audit {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Rows have "|" between their cells, and start at A1. Each fill is a range and its first formula.
class Audited {
 public:
  Audited(const std::vector<std::string>& rows,
          const std::vector<std::pair<std::string, std::string>>& fills,
          FormulaCell::Style style = FormulaCell::kPlain)
      : calculation_(Pack("excel"), BookOf(rows, fills, style), calc::AtNoon()),
        causes_(FindCauses(calculation_)) {}

  const std::vector<Cause>& causes() const { return causes_; }
  const Cause& only() const {
    EXPECT_EQ(causes_.size(), 1) << absl::StrJoin(Summaries(), "; ");
    return causes_.at(0);
  }
  std::vector<std::string> Summaries() const {
    std::vector<std::string> all;
    for (const Cause& cause : causes_) {
      all.push_back(absl::StrCat(Rect::Of(cause.cells[0]).area().Text(), " ", cause.code, " x",
                                 cause.cells.size(), "+", cause.spoiled.size()));
    }
    return all;
  }
  // With what it gives.
  std::string Fix() const {
    if (only().remedies.empty()) return "";
    const Remedy& best = only().remedies[0];
    return absl::StrCat(
        ApplyEdits(calculation_.book().fills[only().fill.value_or(0)].formula, best.edits), " ",
        calc::Written(best.after));
  }
  std::string Values(const std::string& address) const {
    return calc::ValuesIn(calculation_, address);
  }

 private:
  static calc::Book BookOf(const std::vector<std::string>& rows,
                           const std::vector<std::pair<std::string, std::string>>& fills,
                           FormulaCell::Style style) {
    std::vector<calc::Entry> entries = {{"Z99", "end"}};
    for (uint32_t row = 0; row < rows.size(); ++row) {
      uint32_t column = 0;
      for (const absl::string_view text : absl::StrSplit(rows[row], '|')) {
        ++column;
        if (!text.empty()) entries.push_back({Corner{column, row + 1}.Text(), std::string(text)});
      }
    }
    calc::Book book = calc::Typed(entries);
    for (const auto& [cells, formula] : fills) calc::FillWith(&book, cells, formula, style);
    return book;
  }

  calc::Calculation calculation_;
  std::vector<Cause> causes_;
};

TEST(Causes, AnErrorIsToldOnceWhereItBeginsAndItsFixIsRunDownstream) {
  const Audited book(
      {"Bolt||Nut|5", "Nut ||Bolt|7", "Nut||"},
      {{"B1:B3", "=VLOOKUP(A1,$C$1:$D$2,2,FALSE)"}, {"E1:E3", "=B1*2"}, {"F1", "=SUM(E1:E3)"}});
  EXPECT_THAT(book.Summaries(), ElementsAre("B2 error-value x1+2"));
  EXPECT_EQ(book.only().message.Text(), R"(#N/A: "Nut " in A2 has a trailing space; C1 has "Nut")");
  EXPECT_EQ(book.Fix(), "=VLOOKUP(TRIM(A1),$C$1:$D$2,2,FALSE) 5");
  EXPECT_EQ(book.only().remedies[0].mends, 3);
  const DataRemedy data = book.only().data.value_or(DataRemedy());
  EXPECT_EQ(data.mends, 3);
  EXPECT_EQ(data.cells.at(0).after.text(), "Nut");
  // No trial leaves a trace.
  EXPECT_EQ(book.Values("A2:F2"), R"({"Nut ",#N/A,"Bolt",7,#N/A,})");
}

struct Mistake {
  std::vector<std::string> rows;
  const char* cells;
  const char* formula;
  const char* code;
  const char* why;
  const char* fix;
};

void Expect(const std::vector<Mistake>& mistakes, FormulaCell::Style style = FormulaCell::kPlain) {
  for (const Mistake& each : mistakes) {
    SCOPED_TRACE(each.formula);
    const Audited book(each.rows, {{each.cells, each.formula}}, style);
    if (book.causes().empty()) {
      ADD_FAILURE() << "nothing was found";
      continue;
    }
    EXPECT_STREQ(book.only().code, each.code);
    EXPECT_THAT(book.only().message.Text(), HasSubstr(each.why));
    EXPECT_EQ(book.Fix(), each.fix);
  }
}

TEST(Causes, AKeyThatMissesIsHeldAgainstItsLine) {
  Expect({
      {{"'17|17|a", "|18|b"},
       "E1",
       "=VLOOKUP(A1,B1:C2,2,0)",
       "error-value",
       "the number 17",
       R"(=VLOOKUP(VALUE(A1),B1:C2,2,0) "a")"},
      {{"18|'17", "|'18"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       R"(the text "18")",
       R"(=MATCH(A1&"",B1:B2,0) 2)"},
      {{"ash|oak |3", "|ash |4"},
       "E1",
       "=VLOOKUP(A1,B1:C2,2,0)",
       "error-value",
       "B2 has a trailing",
       "=INDEX(B1:C2,MATCH(A1,TRIM(B1:B2),0),2) 4"},
      {{"a\u00A0b|a b"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "no-break space",
       R"(=MATCH(TRIM(SUBSTITUTE(A1,CHAR(160)," ")),B1:B2,0) 1)"},
      {{"=2/3|0.33", "|0.67"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "not quite the 0.67",
       "=MATCH(ROUND(A1,2),B1:B2,0) 2"},
      {{"45000.4|45000", "|45001"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "not quite",
       "=MATCH(INT(A1),B1:B2,0) 1"},
      {{"fir|oak|1", "|ash|2", "|fir|3"},
       "E1",
       "=INDEX(C1:C2,MATCH(A1,B1:B2,0))",
       "error-value",
       "is in B3",
       "=INDEX(C1:C3,MATCH(A1,B1:B3,0)) 3"},
      {{"ash|1|oak", "|2|ash"},
       "E1",
       "=VLOOKUP(A1,B1:C2,1,0)",
       "error-value",
       "is in C2",
       "=INDEX(B1:C2,MATCH(A1,C1:C2,0),1) 2"},
      {{"oak|oak", "ash|ash", "oak|elm"},
       "E1:E3",
       "=MATCH(A1,B1:B3,0)",
       "error-value",
       "is in B1",
       ""},
      {{"yew|oak", "|ash"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "is not in B1:B2",
       R"(=IFNA(MATCH(A1,B1:B2,0),"") "")"},
      {{"|oak", "|ash"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "A1 is empty",
       R"(=IF(A1="","",MATCH(A1,B1:B2,0)) "")"},
      {{"72|0|c", "|50|b", "|80|a"},
       "E1",
       "=VLOOKUP(A1,B1:C3,2,FALSE)",
       "error-value",
       "72",
       R"(=VLOOKUP(A1,B1:C3,2,TRUE) "b")"},
      {{"oak |oak|4"},
       "E1",
       "=IFERROR(VLOOKUP(A1,B1:C2,2,0),0)",
       "key-mismatch",
       "trailing",
       "=IFERROR(VLOOKUP(TRIM(A1),B1:C2,2,0),0) 4"},
      {{"oak |oak|4"},
       "E1",
       R"(=XLOOKUP(A1,B1:B2,C1:C2,"none"))",
       "key-mismatch",
       "trailing",
       R"(=XLOOKUP(TRIM(A1),B1:B2,C1:C2,"none") 4)"},
      {{"ash|oak|1", "|elm|2", "|ash|3"},
       "E1",
       "=IFERROR(VLOOKUP(A1,B1:C3,2),0)",
       "unsorted-keys",
       R"("oak" in B1 comes before)",
       "=IFERROR(VLOOKUP(A1,B1:C3,2,FALSE),0) 3"},
  });
}

TEST(Causes, TextWhereANumberIsNeeded) {
  Expect({
      {{"4|=\"\""}, "E1", "=A1+B1", "error-value", "empty text", "=SUM(A1,B1) 4"},
      {{"4|-"}, "E1", "=A1-B1", "error-value", R"(B1 has the text "-")", "=A1-N(B1) 4"},
      {{"4 kg|2"}, "E1", "=A1*B1", "error-value", "4 kg", R"(=SUBSTITUTE(A1,"kg","")*B1 8)"},
      {{"12\u00A0|2"},
       "E1",
       "=A1*B1",
       "error-value",
       "no-break",
       R"(=TRIM(SUBSTITUTE(A1,CHAR(160)," "))*B1 24)"},
      {{"4 or 5|2"}, "E1", "=A1*B1", "error-value", "needs a number", ""},
      {{"Kind|Cost", "a|2", "a|3"},
       "E1",
       R"(=SUMPRODUCT((A1:A3="a")*B1:B3))",
       "error-value",
       "heading",
       R"(=SUMPRODUCT((A2:A3="a")*B2:B3) 5)"},
      {{"a|2", "a|n/a", "b|3"},
       "E1",
       R"(=SUMPRODUCT((A1:A3="a")*B1:B3))",
       "error-value",
       "B2",
       R"(=SUMPRODUCT(--(A1:A3="a"),B1:B3) 2)"},
      {{"1", "'2", "3"},
       "E1",
       "=SUM(A1:A3)",
       "number-as-text",
       R"(A2 has the text "2")",
       "=SUMPRODUCT(--A1:A3) 6"},
      {{"45000|1", "'3/1/2024|2"},
       "E1",
       R"(=SUMIF(A1:A2,">"&40000,B1:B2))",
       "number-as-text",
       "3/1/2024",
       ""},
      {{"'9|20"},
       "E1",
       R"(=IF(A1>B1,"over","under"))",
       "text-compared",
       "more than the number 20",
       R"(=IF(VALUE(A1)>B1,"over","under") "under")"},
      {{"=\"\""},
       "E1",
       R"(=IF(A1>100,"big","small"))",
       "text-compared",
       "empty text",
       R"(=IF(N(A1)>100,"big","small") "small")"},
  });
}

TEST(Causes, OtherErrorsAndSilentMistakes) {
  Expect({
      {{"4"},
       "E1",
       "=A1/B1",
       "error-value",
       "divides by B1, which is empty",
       R"(=IF(B1=0,"",A1/B1) "")"},
      {{"x|x|5|6"},
       "F1",
       "=VLOOKUP(A1,B1:C2,1+2,0)",
       "error-value",
       "place 3",
       "=VLOOKUP(A1,B1:D2,1+2,0) 6"},
      {{"Red wine"},
       "E1",
       R"(=FIND("red",A1))",
       "error-value",
       "is not in",
       R"(=SEARCH("red",A1) 1)"},
      {{"a-b"}, "E1", R"(=FIND(A1,"-"))", "error-value", "is not in", R"(=FIND("-",A1) 2)"},
      {{"-4"}, "E1", "=SQRT(A1)", "error-value", "SQRT has no answer for -4", ""},
      {{"1", "2"},
       "E5",
       "=SUM(A1:A2*2)",
       "error-value",
       "no cell in this formula's row",
       "=SUM(A1:A2*2) 6"},
      {{"1"}, "E1", "=A1+#REF!", "error-value", "deleted", ""},
      {{"a|x|1", "b|y|2", "c"},
       "E1:E3",
       "=IFERROR(VLOOKUP(A1,$B$1:$C$2,2,0),0)",
       "hidden-error",
       "in every row",
       ""},
      {{"Received", "Sent"},
       "E1",
       R"(=COUNTIF(A1:A2,"Recieved"))",
       "never-matches",
       R"(A1 has "Received")",
       R"(=COUNTIF(A1:A2,"Received") 1)"},
      {{"a", "b"},
       "E1",
       R"(=COUNTIF(A1:A2,"=""a"))",
       "never-matches",
       "a stray quote",
       R"(=COUNTIF(A1:A2,"=a") 1)"},
      {{"1|2", "3|4"}, "E5", "=OFFSET(A1,0,0,2,2)", "error-value", "#VALUE!", ""},
      {{"a|1", "a |2"},
       "E1",
       R"(=SUMIF(A1:A2,"a",B1:B2))",
       "key-mismatch",
       "A2 has a trailing",
       ""},
      {{"2024|2025", "7|8", "9|10"},
       "A4",
       "=SUM(A1:A3)",
       "heading-reference",
       "2024",
       "=SUM(A2:A3) 16"},
      {{"5||0.2", "6"}, "B1:B2", "=A1*$C$2", "empty-reference", "C1 has 0.2", "=A1*$C$1 1"},
  });
  Expect(
      {{{"", "", "x"}, "A1", "=SEQUENCE(4)", "error-value", "needs A1:A4, but A3 is not empty", ""},
       {{"1", "2"},
        "E1",
        "=FILTER(A1:A2,A1:A2>5)",
        "error-value",
        "keeps nothing",
        R"(=FILTER(A1:A2,A1:A2>5,"") "")"}},
      FormulaCell::kDynamic);
}

TEST(Causes, WhatIsMeantOrHarmlessOrUnknownIsLeftAlone) {
  const std::vector<std::string> rows = {"Name|'2024|5|oak", "oak|7|3|elm", "ash|8|9|'007",
                                         "yew||1"};
  for (const char* formula :
       {"=NA()", R"(=IF(C1>1,#N/A,1))", "=IFERROR(C1/B4,0)", "=SUM(B:B)", "=SUM(D1:D3)",
        "=COUNT(B1:B3)", "=LOOKUP(9.9E+307,C1:C4)", R"(=LOOKUP(2,1/(C1:C4>2),A1:A4))",
        R"(=IF(A2>0,A2,""))", "=IF(AND(ISNUMBER(A2),A2>5),1,0)", R"(=COUNTIF(A1:A4,"larch"))",
        "=C1*$B$4*C3*B3", R"(=IF(A2<50,"low",""))", "=IFERROR(MATCH(A4,D1:D3,0),0)",
        "=Macro(A1)/B4", "=1/[1]Other!A1"}) {
    EXPECT_THAT(Audited(rows, {{"F1", formula}, {"G1", "=F1&C4"}}).Summaries(), IsEmpty())
        << formula;
  }
}

TEST(Causes, AnErrorThatEveryReaderExpectsIsAStepOnTheWay) {
  const std::vector<std::string> rows = {"oak|elm", "elm|ash"};
  const std::pair<std::string, std::string> match = {"C1:C2", "=MATCH(A1,$B$1:$B$2,0)"};
  const std::pair<std::string, std::string> test = {"D1:D2", R"(=IF(ISNA(C1),"new","old"))"};
  EXPECT_THAT(Audited(rows, {match, test}).Summaries(), IsEmpty());
  EXPECT_THAT(Audited(rows, {match, test, {"E1", "=SUM(C1:C2)"}}).Summaries(),
              ElementsAre("C1 error-value x1+1"));
}

TEST(Causes, AChangeThatAltersAGoodCellIsNotOffered) {
  // With TRIM, the first row would find another key than it does.
  const Audited book({"a |a |1", "b |a|2", "|b|3"}, {{"E1:E2", "=VLOOKUP(A1,$B$1:$C$3,2,0)"}});
  EXPECT_EQ(book.Fix(), "");
  EXPECT_TRUE(book.only().data.has_value());
}

TEST(Causes, AChangeThatWouldOnlySeemToWorkIsNotOffered) {
  Expect({
      // The key lies between two bands.
      {{"75|100|a", "|50|b", "|10|c"},
       "E1",
       "=IFERROR(VLOOKUP(A1,B1:C3,2),0)",
       "unsorted-keys",
       "Sort them",
       ""},
      {{"46000|=\"\""}, "E1", "=B1-A1", "error-value", "empty text", R"(=IF(B1="","",B1-A1) "")"},
      {{"Kind|Cost", "a|2", "a|3"},
       "E1",
       R"(=SUMPRODUCT((A2:A3="a")*B1:B2))",
       "error-value",
       "heading",
       R"(=SUMPRODUCT((A2:A3="a")*B2:B3) 5)"},
      {{"'1.10|1.1"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "is not in",
       R"(=IFNA(MATCH(A1,B1:B2,0),"") "")"},
      // A wider table would hold the formula itself.
      {{"x|1||x|3"}, "C1", "=VLOOKUP(D1,A1:B2,E1,0)", "error-value", "place 3", ""},
      {{"456|'00456"},
       "E1",
       "=MATCH(A1,B1:B2,0)",
       "error-value",
       "00456",
       R"(=MATCH(TEXT(A1,"00000"),B1:B2,0) 1)"},
  });
}

TEST(Causes, DataIsNotRetypedIfAnotherFormulaCountsOnItOrDigitsWouldBeLost) {
  const auto has_data_fix = [](const char* text, const char* other) {
    return Audited({"1", text}, {{"C1", "=SUM(A1:A2)"}, {"D1", other}})
        .causes()
        .at(0)
        .data.has_value();
  };
  EXPECT_TRUE(has_data_fix("'101", "=COUNT(A1:A2)"));
  EXPECT_TRUE(has_data_fix("'101", R"(=IF(A1=1,A2,""))"));
  EXPECT_FALSE(has_data_fix("'101", R"(=IF(A2="101",500,0))"));
  EXPECT_FALSE(has_data_fix("'101", R"(=MATCH(A2,{"101"},0))"));
  EXPECT_FALSE(has_data_fix("'1234567890.123456789", "=1"));
  EXPECT_FALSE(has_data_fix("'1.250", "=1"));
}

TEST(Causes, AFixThatCouldNotBeRunInEveryCellIsNotLikely) {
  const Audited book({"a |a"}, {{"A2", "=Macro()"}, {"C1:C2", "=MATCH(A1,$B$1:$B$2,0)"}});
  EXPECT_LT(book.only().remedies.at(0).confidence, 0.5);
  EXPECT_EQ(book.only().remedies[0].advice.Text(), "Clean the text");
}

TEST(Causes, AGuardGivesWhatTheCellsDownstreamCanUse) {
  const Audited book({"4|0"}, {{"C1", "=A1/B1"}, {"D1", "=C1*100"}});
  EXPECT_EQ(book.Fix(), "=IF(B1=0,0,A1/B1) 0");
  EXPECT_LT(book.only().remedies[0].confidence, 0.5);
}

TEST(Causes, TextThatAFormulaHandsOnIsTracedToIt) {
  const Audited book({"Rate", "0.5"}, {{"C1", "=A1"}, {"D1", "=C1*10"}, {"E1", "=D1+1"}});
  EXPECT_THAT(book.Summaries(), ElementsAre("C1 heading-reference x1+2"));
  EXPECT_EQ(book.Fix(), "=A2 0.5");
}

TEST(Causes, ATypedErrorIsToldOnlyIfItSpoilsAFormula) {
  EXPECT_THAT(Audited({"#N/A|#N/A"}, {{"C1", "=A1*2"}}).Summaries(),
              ElementsAre("A1 error-value x1+1"));
}

}  // namespace
}  // namespace lastmile::audit
