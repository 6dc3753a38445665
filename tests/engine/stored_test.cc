// The screen's form and the stored one, and which formulas are arrays.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "engine/semantics/formula.h"
#include "engine/stored_formula.h"
#include "engine/text/unicode.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

// In the table Bins, on the sheet Store.
Request InStore(const std::string& formula, const char* form = "stored") {
  Request request;
  request.formula = formula;
  request.form = form;
  request.check = request.marks_arrays = request.doubts_other_functions = true;
  request.sheet = "Store";
  request.table = "Bins";
  request.cell = "E3";
  request.context = {.symbols = {{"Store", Symbol::kSheet},
                                 {"Q&A", Symbol::kSheet},
                                 {.name = "Bins",
                                  .kind = Symbol::kTable,
                                  .refers_to = "Store!$A$2:$D$9",
                                  .missing_parts = {"#Totals"}},
                                 {.name = "Qty", .owner = 2},
                                 {.name = "Unit Cost", .owner = 2},
                                 {.name = "Lot #", .owner = 2},
                                 {.name = "Max", .owner = 2},
                                 {.name = "Vat", .refers_to = "Store!$H$1"},
                                 {.name = "Fees", .refers_to = "Store!$H$2:$H$9"},
                                 {.name = "Gross", .refers_to = "Fees*(1+Vat)"},
                                 {.name = "Loop", .refers_to = "Loop+1"},
                                 {.name = "Twice", .refers_to = "_xlfn.LAMBDA(_xlpm.n,_xlpm.n*2)"}},
                     .complete = true,
                     .other_functions = true};
  return request;
}

// The first fault's or finding's code and its first fix, or "clean".
std::string InFile(const Request& request) {
  const Result result = Repair(Pack("excel"), request).value();
  EXPECT_EQ(BrokenPromise(Pack("excel"), request, result), "");
  if (result.diagnostics.empty() && result.findings.empty()) return "clean";
  const bool is_fault = !result.diagnostics.empty();
  const std::vector<Candidate>& fixes = is_fault ? result.candidates : result.findings[0].fixes;
  return absl::StrCat(is_fault ? result.diagnostics[0].code : result.findings[0].code,
                      fixes.empty() ? "" : (fixes[0].safe ? " safe " : " ") + fixes[0].formula);
}

std::string Converted(const std::string& formula, const char* to, const char* locale = "") {
  Request request;
  request.formula = formula;
  request.convert_to = to;
  request.locale = locale;
  request.table = "Bins";
  request.form = std::string(to) == "a1" ? "stored" : "";
  const Result result = Repair(Pack("excel"), request).value();
  if (!result.conversion) return result.diagnostics.at(0).code;
  EXPECT_EQ(ApplyEdits(formula, result.conversion->edits), result.conversion->formula);
  return result.conversion->formula;
}

constexpr std::pair<const char*, const char*> kScreenAndStored[] = {
    {"=SORT(UNIQUE(A1:A9))", "=_xlfn._xlws.SORT(_xlfn.UNIQUE(A1:A9))"},
    {"=LET(n,2,n*Vat)+Vat", "=_xlfn.LET(_xlpm.n,2,_xlpm.n*Vat)+Vat"},
    {"=LET(Vat,Vat*2,Vat)+Vat", "=_xlfn.LET(_xlpm.Vat,Vat*2,_xlpm.Vat)+Vat"},
    {"=LET(f,LAMBDA(a,[b],a+b),f(1))",
     "=_xlfn.LET(_xlpm.f,_xlfn.LAMBDA(_xlpm.a,_xlop.b,_xlpm.a+_xlpm.b),_xlpm.f(1))"},
    {"=LET(rate,2,RATE(9,rate,1))", "=_xlfn.LET(_xlpm.rate,2,RATE(9,_xlpm.rate,1))"},
    {"=GROUPBY(A:A,B:B,HSTACK(SUM,MAX))",
     "=_xlfn.GROUPBY(A:A,B:B,_xlfn.HSTACK(_xleta.SUM,_xleta.MAX))"},
    {"=BYROW(A1:C9,STDEV.S)", "=_xlfn.BYROW(A1:C9,_xleta.STDEV.S)"},
    {"=SUM('Q&A'!$B$2#,Fees#)", "=SUM(_xlfn.ANCHORARRAY('Q&A'!$B$2),_xlfn.ANCHORARRAY(Fees))"},
    {"=@A2#&@B:B", "=_xlfn.SINGLE(_xlfn.ANCHORARRAY(A2))&_xlfn.SINGLE(B:B)"},
    {"=-@UNIQUE(A1:A9)", "=-_xlfn.SINGLE(_xlfn.UNIQUE(A1:A9))"},
    {"=SUM(A2.:A9,Store!B:.B,2.:.9)",
     "=SUM(_xlfn._TRO_LEADING(A2:A9),_xlfn._TRO_TRAILING(Store!B:B),_xlfn._TRO_ALL(2:9))"},
    {"=[@Qty]*[@[Unit Cost]]", "=Bins[[#This Row],[Qty]]*Bins[[#This Row],[Unit Cost]]"},
    {"=SUM([@[Qty]:[Max]])/COUNT([@])",
     "=SUM(Bins[[#This Row],[Qty]:[Max]])/COUNT(Bins[#This Row])"},
    {"=@[@Qty]/SUM([Qty])", "=_xlfn.SINGLE(Bins[[#This Row],[Qty]])/SUM(Bins[Qty])"},
    {"=IFNA(A1,\"LET(x,A2#,[@y])\")", "=_xlfn.IFNA(A1,\"LET(x,A2#,[@y])\")"},
};

TEST(Conversion, GoesBothWays) {
  for (const auto& [screen, stored] : kScreenAndStored) {
    EXPECT_EQ(Converted(screen, "stored"), stored);
    EXPECT_EQ(Converted(stored, "stored"), stored);
    EXPECT_EQ(Converted(stored, "a1"), screen);
  }
}

TEST(Conversion, GivesBackEveryValidFormulaInEveryLocale) {
  for (const std::string& formula : ValidFormulas(Pack("excel"))) {
    const std::string stored = Converted(formula, "stored");
    if (!stored.starts_with('=')) continue;
    const std::string plain = Converted(Converted(stored, "a1"), "stored");
    for (const char* locale : {"de-DE", "ru-RU"}) {
      EXPECT_EQ(FoldCase(Converted(Converted(stored, "a1", locale), "stored", locale)),
                FoldCase(plain));
    }
  }
  EXPECT_EQ(Converted("=WENNNV(SUMME({1,5.2};Bins[[#Kopfzeilen];[a]]);WAHR)", "stored", "de-DE"),
            "=_xlfn.IFNA(SUM({1.5,2},Bins[[#Headers],[a]]),TRUE)");
}

TEST(Conversion, KeepsACallThatNoOperatorCanSayAndRefusesWhatItCannotConvert) {
  EXPECT_EQ(Converted("=_xlfn.SINGLE(A1:A9*2)", "a1"), "=@(A1:A9*2)");
  EXPECT_EQ(Converted("=_xlfn._TRO_ALL(Fees)+_xlfn.NEWER(1)", "a1"),
            "=_xlfn._TRO_ALL(Fees)+_xlfn.NEWER(1)");
  EXPECT_EQ(Converted("{=SUM(A1:A9*2)}", "stored"), "=SUM(A1:A9*2)");
  EXPECT_EQ(Converted("=_xlfn.LET(_xlpm.x,1,_xlpm.x+x)", "a1"), "=LET(_xlpm.x,1,_xlpm.x+x)");
  EXPECT_EQ(Converted("=T[it''s #'#]", "stored"), "=T[it''s '#'#]");
  EXPECT_EQ(Converted("=_xlfn.BYROW(A:B,_xleta.SUM)", "a1", "de-DE"), "=BYROW(A:B;SUMME)");
  EXPECT_EQ(Converted("=BYROW(A:B;SUMME)", "stored", "de-DE"), "=_xlfn.BYROW(A:B,_xleta.SUM)");
  EXPECT_EQ(Converted("=SUM(A1", "stored"), "unclosed-call");
  Request request;
  request.formula = "=[@Qty]";
  request.convert_to = "stored";
  EXPECT_EQ(Repair(Pack("excel"), request)->outcome, Outcome::kNoRepair);
  request.table = "T[a]+U";
  EXPECT_FALSE(Repair(Pack("excel"), request).ok());
  request.table = "";
  request.convert_to = "r1c1";
  EXPECT_FALSE(Repair(Pack("excel"), request).ok());
}

TEST(StoredForm, TakesOnlyWhatExcelWritesAndGivesThatAsASafeFix) {
  for (const auto& [screen, stored] : kScreenAndStored) {
    EXPECT_EQ(InFile(InStore(stored)), "clean");
    const std::string verdict = InFile(InStore(screen));
    EXPECT_EQ(verdict.substr(verdict.find(' ') + 1), absl::StrCat("safe ", stored));
  }
}

TEST(StoredForm, MendsWhatIsHalfConverted) {
  for (const auto& [written, verdict] : std::vector<std::pair<const char*, const char*>>{
           {"=_xlfn.LET(_xlpm.n,2,n)", "missing-prefix safe =_xlfn.LET(_xlpm.n,2,_xlpm.n)"},
           {"=_xlfn.LET(_xlpm.Vat,2,_xlpm.Vat*Vat)", "clean"},
           {"=_xlfn.LET(_xlpm.n,2,_xlpm.n)*_xlpm.Vat",
            "unknown-name =_xlfn.LET(_xlpm.n,2,_xlpm.n)*Vat"},
           {"=_xlfn._xlfn.XOR(A1)", "wrong-prefix safe =_xlfn.XOR(A1)"},
           {"=_xlfn._xlws.UNIQUE(A:A)", "wrong-prefix safe =_xlfn.UNIQUE(A:A)"},
           {"=_xludf.xor(A1)", "wrong-prefix safe =_xlfn.XOR(A1)"},
           {"=ROWS(ANCHORARRAY(A1))", "missing-prefix safe =ROWS(_xlfn.ANCHORARRAY(A1))"},
           {"=SUM(Bins[Lot #])", "screen-form safe =SUM(Bins[Lot '#])"},
           {"=LET(q1,5,q1)", "missing-prefix =_xlfn.LET(q1,5,q1)"},
           {"=SUM(Store[Qty])", "sheet-as-name"},
           {"=SUM(Store:Store!A1)", "clean"},
           {"=[[#This Row],Qty]", "unqualified-column safe =Bins[[#This Row],[Qty]]"},
           {"=A1*Rate", "function-as-value"},
           {"=NOSUCHTHING(A1)", "undefined-function"},
           {"=_xll.Quote(A1)+Twice(2)", "clean"},
       }) {
    EXPECT_EQ(InFile(InStore(written)), verdict);
  }
}

TEST(StoredForm, IsThatOfEveryRepair) {
  EXPECT_EQ(
      InFile(InStore("=SUM(XLOOKUP([@Qty],A:A,B2#)")),
      "unclosed-call safe =SUM(_xlfn.XLOOKUP(Bins[[#This Row],[Qty]],A:A,_xlfn.ANCHORARRAY(B2)))");
  EXPECT_THAT(InFile(InStore("=[@[Unit Csot]]")),
              testing::EndsWith(" =Bins[[#This Row],[Unit Cost]]"));
  EXPECT_EQ(InFile(InStore("=SUM(Q&A!B:B)")), "unknown-name safe =SUM('Q&A'!B:B)");
}

TEST(StoredForm, IsNotSafeForACallerWhoCannotMarkAnArray) {
  for (const char* formula :
       {"=UNIQUE(A1:A9)", "=XLOKUP(A1:A9,B:B,C:C)", "=A2#*2", "=IFNA(A1:A9,0)"}) {
    Request request = InStore(formula);
    EXPECT_NE(InFile(request).find(" safe "), std::string::npos) << formula;
    request.marks_arrays = false;
    EXPECT_EQ(InFile(request).find(" safe "), std::string::npos) << formula;
  }
}

TEST(Tables, HaveOnlyTheirOwnColumnsAndRows) {
  EXPECT_EQ(InFile(InStore("=Bins[[#This Row],[Unit Csot]]")),
            "unknown-member safe =Bins[[#This Row],[Unit Cost]]");
  EXPECT_EQ(InFile(InStore("=SUM(Bins[[Qty]:[Unit Csot]])")),
            "unknown-column =SUM(Bins[[Qty]:[Unit Cost]])");
  EXPECT_EQ(InFile(InStore("=Bins[[#Totals],[Qty]]")), "missing-table-row");
  EXPECT_EQ(InFile(InStore("=SUM(Bins[[#Data],[#Totals],[Qty]])")), "clean");
}

TEST(Tables, HaveNoCellInARowOutsideThem) {
  Request request = InStore("=Bins[[#This Row],[Qty]]");
  request.cell = "F10";
  EXPECT_EQ(InFile(request), "outside-table");
}

TEST(Arguments, ThatComputeWhereARangeIsWantedAreNotRegroupedUnasked) {
  for (const char* formula : {"=SUMIF(A2:A6,1,B2:B6*C2:C6)", "=SUBTOTAL(9,B2:B6^2)",
                              "=RANK(B2*2,B2:B6*2)", "=COUNTBLANK(A2:A6&B1)"})
    EXPECT_THAT(InFile(InStore(formula)), testing::StartsWith("argument-type =")) << formula;
}

TEST(Rules, TakeNoTablesArraysOrUnions) {
  for (const auto& [written, verdict] : std::vector<std::pair<const char*, const char*>>{
           {"=[@Max]>MAX(Bins[Qty])", R"(table-in-rule =$D3>MAX(INDIRECT("Bins[Qty]")))"},
           {"=Bins", R"(table-in-rule =INDIRECT("Bins"))"},
           {"=AND(B1>0,A1<>{-1;2})", "array-in-rule safe =AND(B1>0,A1<>-1,A1<>2)"},
           {"=SUM(A1={1,2})", "array-in-rule"},
           {"=SUM(A:A 2:2)>1", "union-in-rule"},
           {"=$A$1#", "screen-form safe =_xlfn.ANCHORARRAY($A$1)"},
           {"=COUNTIF(Fees,A1:A1)", "clean"}}) {
    EXPECT_EQ(InFile(InStore(written, "stored-rule")), verdict);
  }
}

TEST(Arrays, AreNeededWhereTheOldStyleWouldGiveSomethingElse) {
  const std::vector<std::pair<ArrayUse::Need, std::vector<const char*>>> cases = {
      {ArrayUse::kNone,
       {"=SUM(A:A)*Vat", "=COUNTIFS(Fees,A1,B:B,2)", "=INDEX(A1:C9,MATCH(1,Fees,0),2)",
        "=XLOOKUP(A1,B:B,C:C)", "=XLOOKUP(A1,[Qty],[Max])", "=SUM(IF(A1,B:B,C:C))", "=[@Qty]*ROW()",
        "=OFFSET(A1,B1,0)", "=@A:A+1", "=LET(r,A1:A9,SUM(r))", "=SUM(A2#)",
        "=SUM(A1:INDEX(A:A,B1))", "=$A$1:$A$1", "=NETWORKDAYS(A1,B1,Fees)",
        R"(=INDIRECT("A"&ROW())+1)"}},
      {ArrayUse::kIdle,
       {"=SUMPRODUCT((A1:A9>0)*Fees)", "=LOOKUP(2,1/(A:A<>0),B:B)", "=IFS(A1,1)",
        "=COUNTA(UNIQUE(A:A))"}},
      {ArrayUse::kPossible,
       {"=INDEX(A:A,B1)", "=INDIRECT(A1)", "=SUM(COUNTIF(A:A,{1,2}))", "=Twice(2)", "=Loop"}},
      {ArrayUse::kSure,
       {"=A1:A9",
        "=Fees*2",
        "=Gross",
        "=Twice(Fees)",
        "=SUM(LEN(A1:A9))",
        "=SUMPRODUCT(IF(A1:A9>0,1))",
        "=MATCH(1,(A:A=1)*(B:B=2),0)",
        "=XLOOKUP(A1,B:B,C:E)",
        "=XLOOKUP(A1:A9,B:B,C:C)",
        "=INDEX(A1:C9,0,2)",
        "=OFFSET(A1,0,0,5)",
        "=LET(r,A1:A9,r)",
        "=SEQUENCE(3)",
        "=SUM(LEN(UNIQUE(A:A)))",
        "=TRANSPOSE(A1:C1)",
        "={1,2}",
        "=A2#",
        "=[Qty]*2",
        "=ROW(A1:A9)",
        "=SUM(IF(A$1:A1>0,1))"}}};
  const NameExtents names = NameExtentsOf(Pack("excel"), InStore(""));
  for (const auto& [need, formulas] : cases) {
    for (const char* formula : formulas)
      EXPECT_EQ(ArraysOf(Pack("excel"), InStore(formula), names).need, need) << formula;
  }
}

}  // namespace
}  // namespace lastmile
