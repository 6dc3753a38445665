// The readers and writers of files. tests/e2e/test_check*.py try them through the command.
#include "service/files/checker.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "absl/strings/str_cat.h"
#include "engine/text/file.h"
#include "formats/archive.h"
#include "formats/workbook/references.h"
#include "service/local_service.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Documents : public testing::Test {
 protected:
  static LocalService& Service() {
    static LocalService service({SourcePath("languages")});
    return service;
  }

  FileReport Run(const std::string& name, const std::string& bytes, Fixing fixing,
                 FixPolicy policy = {}) {
    CheckOptions options;
    options.fixes = policy;
    return Checker::Create(&Service(), options)
        .value()
        ->Run({folder_.Write(name, bytes)}, fixing)
        .value()
        .at(0);
  }

  std::vector<std::string> Problems(const std::string& name, const std::string& bytes) {
    const FileReport report = Run(name, bytes, Fixing::kNone);
    EXPECT_EQ(report.status.message(), "");
    std::vector<std::string> found;
    for (const Problem& problem : report.problems) {
      found.push_back(absl::StrCat(problem.place, " ", problem.code,
                                   problem.count > 1 ? absl::StrCat(" x", problem.count) : ""));
    }
    return found;
  }

  std::string Fixed(const std::string& name, const std::string& bytes, FixPolicy policy = {}) {
    const FileReport report = Run(name, bytes, Fixing::kWrite, policy);
    EXPECT_EQ(report.status.message(), "");
    return ReadBytes(report.path).value();
  }

  static std::string WithSheet(const std::string& xml) {
    const std::string sample = ReadBytes(SourcePath("examples/budget.xlsx")).value();
    const Archive archive = Archive::Open(sample).value();
    return archive.With({{archive.Find("xl/worksheets/sheet1.xml").value(), xml}}).value();
  }

  static std::string SheetOf(const std::string& book) {
    const Archive archive = Archive::Open(book).value();
    return archive.Read(archive.Find("xl/worksheets/sheet1.xml").value()).value();
  }

  const ScratchFolder folder_;
};

TEST(References, AreOnlyWhatAFillWouldMove) {
  EXPECT_EQ(Shifted(R"(=LOG10(B2)+$C$3+'Q1 x'!D$4:E5+SUM(F:F,7:8)+Q1!A1+T1[A1]&"B2"+1E5)", {1, 1}),
            R"(=LOG10(C3)+$C$3+'Q1 x'!E$4:F6+SUM(G:G,8:9)+Q1!B2+T1[A1]&"B2"+1E5)");
  EXPECT_EQ(Shifted("=A1", {-1, 0}), std::nullopt);
  EXPECT_EQ(HashShape("=A1*$F$1", 1, 2), HashShape("=A7*$F$1", 7, 2));
  EXPECT_NE(HashShape("=A1*F1", 1, 2), HashShape("=A7*F1", 7, 2));
}

TEST_F(Documents, ASharedFormulaIsOneProblemAndItsFixDropsEveryStaleValue) {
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
  EXPECT_EQ(SheetOf(Fixed("a.xlsx", open, FixPolicy::For(false, 0.9))),
            sheet("LEN(A1&amp;\"&lt;\")", ""));
}

TEST(Archives, AreLeftAsTheyWereWhicheverEntryIsReplaced) {
  const std::string original = ReadBytes(SourcePath("examples/budget.xlsx")).value();
  const std::string bytes(original.begin(), original.end());
  const Archive archive = Archive::Open(bytes).value();
  for (Archive::Entry entry = 0; entry < archive.names().size(); ++entry) {
    const std::string changed = archive.With({{entry, "new"}}).value();
    EXPECT_EQ(Archive::Open(changed).value().Read(entry).value(), "new");
    EXPECT_TRUE(bytes == original);
  }
}

TEST_F(Documents, NoEntityIsExpanded) {
  const FileReport report =
      Run("a.xlsx", WithSheet(R"(<!DOCTYPE w [<!ENTITY e "1">]><w>&e;</w>)"), Fixing::kNone);
  EXPECT_THAT(std::string(report.status.message()), HasSubstr("DOCTYPE"));
}

TEST_F(Documents, ALongCircleIsOneProblemAndNeedsNoDeepStack) {
  constexpr int kRows = 50'000;
  std::string cells;
  for (int row = 1; row <= kRows; ++row) {
    absl::StrAppend(&cells, "<c r='A", row, "'><f>A", row % kRows + 1, "</f></c><c r='B", row,
                    "'><f>SUM(A$1:A", row, ")</f></c>");
  }
  EXPECT_THAT(Problems("a.xlsx", WithSheet("<w>" + cells + "</w>")),
              ElementsAre("Budget!A1 circular-reference"));
}

TEST_F(Documents, YamlKeepsItsCommentsAndGetsABlockWhereItNeedsOne) {
  EXPECT_EQ(
      Fixed("a.pa.yaml",
            "Properties:\n  A: =Len(x  # why\n  B: =\"To: \" & x # who\n  C: '=Len(''a b'''\n  D: "
            "\"=Len(\\\"a\\\"\"\n  E: =\"no #1\""),
      "Properties:\n  A: =Len(x)  # why\n  B: |- # who\n    =\"To: \" & x\n  C: '=Len(''a b'')'\n  "
      "D: "
      "\"=Len(\\\"a\\\")\"\n  E: |-\n    =\"no #1\"");
}

TEST_F(Documents, YamlPlacesCountLinesAndCharacters) {
  EXPECT_THAT(
      Problems("a.pa.yaml",
               "Properties:\r\n  DisplayName: |\r\n    =\"é\" &\r\n\r\n      \"é\" & Uppr(x)\r\n  "
               "Note: plain (text\r\n  Empty: =// none\r\n"),
      ElementsAre("5:13 unknown-function"));
  EXPECT_THAT(Problems("a.pa.yaml", "P:\n  A: =1\n B: =2\n"), ElementsAre("3:2 yaml-syntax"));
}

TEST_F(Documents, AnAppsOtherFilesAreItsContext) {
  const std::string screen = "Properties:\n  Text: =Uppr(x)\n";
  folder_.Write("app/Src/App.pa.yaml",
                "App:\n  Properties:\n    Formulas: |-\n      =Uppr(t: Text): Text = Upper(t);\n");
  EXPECT_THAT(Problems("app/Src/Components/a.pa.yaml", screen), IsEmpty());
  EXPECT_THAT(Problems("other/a.pa.yaml", screen), ElementsAre("2:10 unknown-function"));
}

TEST_F(Documents, AFormulaThatACsvWouldSplitIsQuotedAndNeverCut) {
  EXPECT_EQ(Fixed("a.csv", "item,top\nx,=MAX(C1,C2)\ny,=MAX(C1,C2\nz,\"=LEN(\"\"a\"\"\"\n"),
            "item,top\nx,\"=MAX(C1,C2)\"\ny,\"=MAX(C1,C2)\"\nz,\"=LEN(\"\"a\"\")\"\n");
  EXPECT_EQ(Fixed("a.csv", "=MAX(C1,C2)\n=MIN(C1,C2)\n"), "=MAX(C1,C2)\n=MIN(C1,C2)\n");
  EXPECT_THAT(Problems("a.csv", "a;b\nx;\"=MAX(C1;2,5)\"\n=====;=>\n\n\n"), IsEmpty());
}

// Whatever is done to a file, it is refused or read, and a second fix finds nothing left to do.
TEST_F(Documents, DamagedTextIsFixedOnceOrLeftAlone) {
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
    const FileReport report = Run(name, text, Fixing::kWrite);
    const std::string after = ReadBytes(report.path).value();
    EXPECT_EQ(after == text, report.changes.empty()) << text;
    EXPECT_THAT(Run(name, after, Fixing::kWrite).changes, IsEmpty()) << text;
  }
}

}  // namespace
}  // namespace lastmile
