// Checking and fixing on bytes. tests/e2e/test_check*.py try them through the command.
#include "service/files/checker.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "service/files/editing.h"
#include "service/local_service.h"
#include "tests/files/samples.h"

namespace lastmile {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Checking : public testing::Test {
 protected:
  static Checker MakeChecker(const CheckOptions& options = {}) {
    static LocalService service({SourcePath("languages")});
    return Checker::Create(&service, options).value();
  }

  static FileReport Run(const std::string& name, const std::string& bytes, bool fix,
                        FixPolicy policy = {}) {
    CheckOptions options;
    options.fixes = policy;
    return MakeChecker(options).Check({{{name, bytes}}}, fix, 2).at(0);
  }

  static std::vector<std::string> Problems(const std::string& name, const std::string& bytes,
                                           std::vector<File> beside = {}) {
    const FileReport report =
        MakeChecker().Check({{{name, bytes}}, std::move(beside)}, false, 2).at(0);
    EXPECT_EQ(report.status.message(), "");
    return Summaries(report.problems);
  }

  static std::string BytesAfter(const FileReport& report, const std::string& before) {
    return report.fixed && !report.fixed->bytes.empty() ? report.fixed->bytes : before;
  }

  static size_t CountChanges(const FileReport& report) {
    return report.fixed ? report.fixed->changes.size() : 0;
  }

  static std::string Fixed(const std::string& name, const std::string& bytes,
                           FixPolicy policy = {}) {
    const FileReport report = Run(name, bytes, true, policy);
    EXPECT_EQ(report.status.message(), "");
    return BytesAfter(report, bytes);
  }
};

TEST_F(Checking, ASharedFormulaIsOneProblemAndItsFixDropsEveryStaleValue) {
  const auto sheet = [](const char* formula, const char* value) {
    return absl::StrCat(
        R"(<x:worksheet xmlns:x="n"><x:sheetData><x:row><x:c/><x:c s="1"><x:f t="shared" ref="B1:B2" si="0">)",
        formula, "</x:f>", value,
        R"(</x:c></x:row><!-- kept --><x:row><x:c r="B2"><x:f t="shared" si="0"/>)", value,
        "</x:c><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c></x:row></x:sheetData></x:worksheet>");
  };
  const std::string book = WithSheet(sheet("FIND(\"&amp;&lt;\",A1", "<x:v>7</x:v>"));
  EXPECT_THAT(Problems("a.xlsx", book), ElementsAre("Budget!B1 unclosed-call x2"));
  EXPECT_EQ(SheetOf(Fixed("a.xlsx", book)), sheet("FIND(\"&amp;&lt;\",A1)", ""));

  // The closer may as well follow A1, so this fix is taken only by its confidence.
  const std::string open = WithSheet(sheet("LEN(A1&amp;\"&lt;\"", "<x:v>7</x:v>"));
  EXPECT_THAT(Problems("a.xlsx", open), ElementsAre("Budget!B1 unclosed-call x2"));
  EXPECT_EQ(Fixed("a.xlsx", open), open);
  EXPECT_EQ(SheetOf(Fixed("a.xlsx", open, FixPolicy::For(false, 0.8))),
            sheet("LEN(A1&amp;\"&lt;\")", ""));
}

TEST_F(Checking, ASharedFormulaIsRefilledOnlyAsAWhole) {
  const auto sheet = [](const char* formula, const char* more) {
    std::string cells = absl::StrCat(
        "<c r='F1'><v>2</v></c><c r='B2'><f t='shared' ref='B2:B9' si='0'>", formula, "</f></c>");
    for (int row = 2; row <= 5; ++row) {
      absl::StrAppend(&cells, "<c r='A", row, "'><v>", row, "</v></c>");
      if (row > 2) absl::StrAppend(&cells, "<c r='B", row, "'><f t='shared' si='0'/></c>");
    }
    return "<w>" + cells + more + "</w>";
  };
  const FixPolicy unsafe = FixPolicy::For(true, std::nullopt);
  EXPECT_EQ(SheetOf(Fixed("a.xlsx", WithSheet(sheet("A2*F1", "")), unsafe)), sheet("A2*$F$1", ""));
  const std::string apart = WithSheet(sheet("A2*F1", "<c r='B9'><f t='shared' si='0'/></c>"));
  EXPECT_THAT(Problems("a.xlsx", apart), ElementsAre("Budget!B2 lost-anchor x4"));
  EXPECT_EQ(Fixed("a.xlsx", apart, unsafe), apart);
}

TEST_F(Checking, AStoredErrorThatCannotBeTracedIsStillTold) {
  const auto cell = [](const char* place, const char* formula) {
    return absl::StrCat("<c r='", place, "' t='e'><f>", formula, "</f><v>#REF!</v></c>");
  };
  const FileReport report = Run(
      "a.xlsx", WithSheet("<w>" + cell("A1", "[1]Old!A1") + cell("B1", "A1*2") + "</w>"), false);
  EXPECT_THAT(Summaries(report.problems), ElementsAre("Budget!A1 error-value"));
  EXPECT_EQ(report.problems.at(0).spoils, 1);
}

TEST_F(Checking, NoEntityIsExpanded) {
  const FileReport report =
      Run("a.xlsx", WithSheet(R"(<!DOCTYPE w [<!ENTITY e "1">]><w>&e;</w>)"), false);
  EXPECT_THAT(std::string(report.status.message()), HasSubstr("DOCTYPE"));
}

TEST_F(Checking, ALongCircleIsOneProblemAndNeedsNoDeepStack) {
  constexpr int kRows = 50'000;
  std::string cells;
  for (int row = 1; row <= kRows; ++row) {
    absl::StrAppend(&cells, "<c r='A", row, "'><f>A", row % kRows + 1, "</f></c><c r='B", row,
                    "'><f>SUM(A$1:A", row, ")</f></c>");
  }
  EXPECT_THAT(Problems("a.xlsx", WithSheet("<w>" + cells + "</w>")),
              ElementsAre("Budget!A1 circular-reference"));
}

TEST_F(Checking, YamlKeepsItsCommentsAndGetsABlockWhereItNeedsOne) {
  EXPECT_EQ(
      Fixed("a.pa.yaml",
            "Properties:\n  A: =Len(x  # why\n  B: =\"To: \" & x # who\n  C: '=Len(''a b'''\n  D: "
            "\"=Len(\\\"a\\\"\"\n  E: =\"no #1\""),
      "Properties:\n  A: =Len(x)  # why\n  B: |- # who\n    =\"To: \" & x\n  C: '=Len(''a b'')'\n  "
      "D: "
      "\"=Len(\\\"a\\\")\"\n  E: |-\n    =\"no #1\"");
}

TEST_F(Checking, YamlPlacesCountLinesAndCharacters) {
  EXPECT_THAT(
      Problems("a.pa.yaml",
               "Properties:\r\n  DisplayName: |\r\n    =\"é\" &\r\n\r\n      \"é\" & Uppr(x)\r\n  "
               "Note: plain (text\r\n  Empty: =// none\r\n"),
      ElementsAre("5:13 unknown-function", "6:9 missing-equals"));
  EXPECT_THAT(Problems("a.pa.yaml", "P:\n  A: =1\n B: =2\n"), ElementsAre("3:2 yaml-syntax"));
}

TEST_F(Checking, AnAppsOtherFilesAreItsContext) {
  const std::string screen = "Properties:\n  Text: =Uppr(x)\n";
  const File app = {
      "app/Src/App.pa.yaml",
      "App:\n  Properties:\n    Formulas: |-\n      =Uppr(t: Text): Text = Upper(t);\n"};
  EXPECT_THAT(Problems("app/Src/Components/a.pa.yaml", screen, {app}), IsEmpty());
  EXPECT_THAT(Problems("other/a.pa.yaml", screen, {app}), ElementsAre("2:10 unknown-function"));
}

TEST_F(Checking, AnAppIsOneSnapshotAndABadFileCostsNoOther) {
  const FileSet set = {{{"Src/b.pa.yaml", "Text: =Len(x\n"},
                        {"Src/bad.pa.yaml", std::string("a\0\0b\0", 5)},
                        {"Src/t.csv", "=ABS(1\n"},
                        {"Src/More/a.pa.yaml", "Text: =Abs(1\n"}},
                       {{"Src/beside.pa.yaml", "Text: =Abs(2\n"}}};
  const std::vector<absl::StatusOr<ProjectFile>> opened = MakeChecker().Open(set, 2);
  ASSERT_EQ(opened.size(), 4);
  EXPECT_EQ(opened[0]->project, opened[3]->project);
  EXPECT_NE(opened[0]->project, opened[2]->project);
  EXPECT_EQ(opened[0]->project->files().size(), 3);

  const std::vector<FileReport> reports = MakeChecker().Check(set, true, 2);
  ASSERT_EQ(reports.size(), 4);
  EXPECT_EQ(BytesAfter(reports[0], ""), "Text: =Len(x)\n");
  EXPECT_FALSE(reports[1].status.ok());
  EXPECT_EQ(BytesAfter(reports[2], ""), "=ABS(1)\n");
  EXPECT_EQ(BytesAfter(reports[3], ""), "Text: =Abs(1)\n");
  EXPECT_THAT(Summaries(reports[3].problems), ElementsAre("1:8 unclosed-call"));
}

TEST_F(Checking, EachCellOfAFillIsFixedWithItsOwnReferences) {
  const auto sheet = [](const char* closer) {
    std::string cells;
    for (int row = 1; row <= 12; ++row) {
      absl::StrAppend(&cells, "<c r='B", row, "'><f>ROUND(a", row, "*$F$1,1", closer,
                      "</f></c><c r='C", row, "'><f>SUM(B$1:B", row, closer, "</f></c>");
    }
    return "<w>" + cells + "</w>";
  };
  EXPECT_EQ(SheetOf(Fixed("a.xlsx", WithSheet(sheet("")))), sheet(")"));
}

TEST_F(Checking, AReferenceThatAnOpenQuoteHidIsNotFilled) {
  const auto sheet = [](const char* quote) {
    std::string cells;
    for (int row = 1; row <= 3; ++row) {
      absl::StrAppend(&cells, "<c r='E", row, "'><f>IF(B", row, "=\"x", quote, ",B1,0)</f></c>");
    }
    return "<w>" + cells + "</w>";
  };
  EXPECT_EQ(SheetOf(Fixed("a.xlsx", WithSheet(sheet("")), FixPolicy::For(true, std::nullopt))),
            sheet("\""));
}

// There are more cells than rounds of fixes. The line in the middle has no number to leave out.
TEST_F(Checking, EveryShortSumOfAFillIsFixed) {
  constexpr uint32_t kLines = 30;
  for (const bool is_across : {true, false}) {
    for (const bool is_lower : {false, true}) {
      const auto at = [&](uint32_t line, uint32_t step) {
        return (is_across ? Corner{line, step} : Corner{step, line}).Text();
      };
      const auto sheet = [&](uint32_t last) {
        std::string cells;
        for (uint32_t line = 1; line <= kLines; ++line) {
          const bool is_whole = line == kLines / 2;
          for (uint32_t step = 1; step <= (is_whole ? 3 : 4); ++step)
            absl::StrAppend(&cells, "<c r='", at(line, step), "'><v>", step * 7, "</v></c>");
          std::string range = absl::StrCat(at(line, 1), ":", at(line, is_whole ? 3 : last));
          if (is_lower && (is_whole || last == 3)) absl::AsciiStrToLower(&range);
          absl::StrAppend(&cells, "<c r='", at(line, 5), "'><f>SUM(", range, ")</f></c>");
        }
        return "<w>" + cells + "</w>";
      };
      CheckOptions options;
      options.codes.select = {"short-sum"};
      options.fixes = FixPolicy::For(true, std::nullopt);
      const FileReport report =
          MakeChecker(options).Check({{{"a.xlsx", WithSheet(sheet(3))}}}, true, 2).at(0);
      EXPECT_THAT(Summaries(report.problems), ElementsAre("Budget!" + at(1, 5) + " short-sum x29"));
      EXPECT_EQ(SheetOf(BytesAfter(report, WithSheet(sheet(3)))), sheet(4));
    }
  }
}

TEST_F(Checking, AFillThatGetsItsPrefixIsMarkedThoughOnlyItsLaterCellsWouldSpill) {
  const std::string book = WithSheet(
      "<w><c r='B1'><f>XLOOKUP(1,D$1:D$9,E$1:$E$9)</f></c>"
      "<c r='C1'><f>XLOOKUP(1,E$1:E$9,F$1:$E$9)</f></c></w>");
  EXPECT_THAT(Problems("a.xlsx", book), ElementsAre(testing::EndsWith(" x2")));
  EXPECT_EQ(
      SheetOf(Fixed("a.xlsx", book)),
      R"(<w><c r='B1' cm="1"><f t="array" ref="B1">_xlfn.XLOOKUP(1,D$1:D$9,E$1:$E$9)</f></c>)"
      R"(<c r='C1' cm="1"><f t="array" ref="C1">_xlfn.XLOOKUP(1,E$1:E$9,F$1:$E$9)</f></c></w>)");
}

TEST_F(Checking, AnEditorsFixIsWhatFixingTheFileWouldWrite) {
  const Checker checker = MakeChecker();
  Editing editing(checker, [](const auto&) { return std::vector<File>(); });
  for (const char* entry :
       {"  A: =Len(x  # why\r\n", "  B: =\"To: \" & x # who\r\n", "  C: '=Len(''é'''\r\n",
        "  D: |-\r\n    =Abs(\r\n      1\r\n", "  E:\r\n    =Len(x\r\n"}) {
    const std::string text = absl::StrCat("Properties:\r\n", entry, "  Z: =1\r\n");
    editing.Set("a.pa.yaml", text);
    editing.Refresh();
    const CheckedSource checked = editing.checked("a.pa.yaml").value();
    const Problem& problem = checked.problems.at(0);
    const Edit edit = checked.EditFor(problem, problem.fixes.at(0)).value_or(Edit());
    EXPECT_NE(ApplyEdits(text, {edit}), text);
    EXPECT_EQ(ApplyEdits(text, {edit}), Fixed("a.pa.yaml", text));
  }
}

TEST_F(Checking, AFormulaThatACsvWouldSplitIsQuotedAndNeverCut) {
  EXPECT_EQ(Fixed("a.csv", "item,top\nx,=MAX(C1,C2)\ny,=MAX(C1,C2\nz,\"=LEN(\"\"a\"\"\"\n"),
            "item,top\nx,\"=MAX(C1,C2)\"\ny,\"=MAX(C1,C2)\"\nz,\"=LEN(\"\"a\"\")\"\n");
  EXPECT_EQ(Fixed("a.csv", "=MAX(C1,C2)\n=MIN(C1,C2)\n"), "=MAX(C1,C2)\n=MIN(C1,C2)\n");
  EXPECT_THAT(Problems("a.csv", "a;b\nx;\"=MAX(C1;2,5)\"\n=====;=>\n\n\n"), IsEmpty());
}

// Whatever is done to a file, it is refused or read, and a second fix finds nothing left to do.
TEST_F(Checking, DamagedTextIsFixedOnceOrLeftAlone) {
  const std::pair<std::string, std::string> kSamples[] = {
      {"a.csv", "title\n\na;b\n1;\"=IF(A1>0,\"\"x\"\",2\"\n2;=ABS(1\n"},
      {"a.pa.yaml",
       "S:\n  - Properties:\n      X: =Len(\"a: b\"\n      Y: |-\n        =Abs(1 +\n          2\n  "
       "    Z: "
       "'=Abs(1'\n"}};
  std::mt19937 random(5);
  for (int i = 0; i < 300; ++i) {
    auto [name, text] = kSamples[i % 2];
    for (int slip = 0; slip < 3; ++slip)
      text[random() % text.size()] = "\n\r \t\"'#:;,=|("[random() % 13];
    const FileReport report = Run(name, text, true);
    const std::string after = BytesAfter(report, text);
    EXPECT_EQ(after == text, CountChanges(report) == 0) << text;
    EXPECT_EQ(CountChanges(Run(name, after, true)), 0) << text;
  }
}

}  // namespace
}  // namespace lastmile
