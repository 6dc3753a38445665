// The snapshot, its graph, and what runs on it.
#include "project/project.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "absl/strings/str_replace.h"
#include "project/codes.h"
#include "project/fill_mender.h"
#include "project/find_problems.h"
#include "project/grouping.h"
#include "tests/files/samples.h"
#include "trials/slips.h"

namespace lastmile {
namespace {

using testing::ElementsAre;
using Node = DependencyGraph::Node;

std::shared_ptr<const Project> ProjectOf(const std::vector<File>& files) {
  std::vector<OpenFile> open;
  open.reserve(files.size());
  for (const File& file : files) open.push_back(OpenFile::Read(file, {}).value());
  return Project::Create(open, Pack(open[0].document().dialect.language), nullptr);
}

// Each cell is its address and its formula.
std::shared_ptr<const Project> BookOf(
    const std::vector<std::pair<std::string, std::string>>& cells) {
  std::string xml;
  for (const auto& [address, formula] : cells)
    absl::StrAppend(&xml, "<c r='", address, "'><f>", formula, "</f></c>");
  return ProjectOf({{"a.xlsx", WithSheet("<w>" + xml + "</w>")}});
}

std::vector<std::string> ProblemsIn(const Project& project, const CodeFilter& filter = {}) {
  return Summaries(FindProblems(project, {0}, filter, 2)[0]);
}

// It removes them.
std::vector<Node> TakeAll(const DependencyGraph::Block& block, Unvisited* unvisited) {
  std::vector<Node> nodes;
  uint64_t cursor = 0;
  while (const std::optional<Node> node = unvisited->FirstIn(block, &cursor)) {
    nodes.push_back(*node);
    unvisited->Remove(*node);
  }
  return nodes;
}

std::vector<std::vector<size_t>> GroupsOf(const std::vector<std::string>& names) {
  std::vector<std::vector<size_t>> groups;
  for (const FilesOfProject& each : GroupIntoProjects(names, FileNames(names)))
    groups.push_back(each.indices);
  return groups;
}

TEST(Projects, AreAnAppsSourcesOrElseOneFile) {
  EXPECT_THAT(
      GroupsOf({"x/Src/Screens/a.pa.yaml", "x/Src/t.csv", "x/Src/App.pa.yaml", "x/Src/u.csv"}),
      ElementsAre(ElementsAre(2, 0), ElementsAre(1), ElementsAre(3)));
  EXPECT_THAT(GroupsOf({"Src/one/a.pa.yaml", "Src/two/a.pa.yaml", "Src/two/Components/c.fx.yaml"}),
              ElementsAre(ElementsAre(0), ElementsAre(2, 1)));
}

TEST(Projects, NeverChangeAndShareWhatStaysTheSame) {
  const auto first = ProjectOf({{"a.pa.yaml", "Text: =Uppr(x)\n"}, {"b.pa.yaml", "Text: =1\n"}});
  const auto with = [&](const char* text) {
    return first->With({{1, first->files()[1].Reread(text).value()}});
  };
  EXPECT_EQ(first->RequestFor(0, 0, "").indexed_context,
            first->RequestFor(1, 0, "").indexed_context);
  EXPECT_EQ(with("Text: =2\n")->names(), first->names());

  const auto second = with("Formulas: |-\n  =Uppr(t: Text): Text = Upper(t);\n");
  EXPECT_EQ(&second->document(0), &first->document(0));
  EXPECT_THAT(ProblemsIn(*second), ElementsAre());
  EXPECT_THAT(ProblemsIn(*first), ElementsAre("1:8 unknown-function"));
}

TEST(Projects, KnowASheetsOwnNameOnlyOnThatSheet) {
  const auto problems = [](const char* tab) {
    const std::string book = absl::StrCat(
        "<w><sheets><sheet name='S' id='rId1'/><sheet name='T' id='none'/></sheets><definedNames>"
        "<definedName name='Margin' localSheetId='",
        tab, "'>1</definedName></definedNames></w>");
    return ProblemsIn(*ProjectOf(
        {{"a.xlsx", WithParts({{"xl/workbook.xml", book},
                               {kFirstSheet, "<w><c r='A1'><f>Margin*2</f></c></w>"}})}}));
  };
  EXPECT_THAT(problems("0"), ElementsAre());
  EXPECT_THAT(problems("1"), ElementsAre("S!A1 unknown-name"));
}

TEST(Projects, RunOnlyTheChecksThatAreSelected) {
  const auto book = BookOf({{"A1", "A1+1"}, {"B1", "ABS(1"}});
  EXPECT_THAT(ProblemsIn(*book, {{}, {kCircularReference}}),
              ElementsAre("Budget!B1 unclosed-call"));
  EXPECT_THAT(ProblemsIn(*book, {{kShortSum}, {}}), ElementsAre());
  EXPECT_FALSE(book->has_graph());
  EXPECT_THAT(ProblemsIn(*book, {{kCircularReference}, {}}),
              ElementsAre("Budget!A1 circular-reference"));
  EXPECT_TRUE(book->has_graph());
}

// The examiner knows these faults by their codes.
TEST(StoredValues, VouchForAnyFormulaButAnUnbalancedOne) {
  const auto problem = [](const char* formula, const char* value) {
    const std::string cell = absl::StrCat("<w><c r='C1'><f>", formula, "</f>", value, "</c></w>");
    return FindProblems(*ProjectOf({{"a.xlsx", WithSheet(cell)}}), {0}, {}, 1)[0].at(0);
  };
  for (const char* unbalanced : {"ABS(1", "2*(A1", "ABS(1))"})
    EXPECT_TRUE(problem(unbalanced, "<v>7</v>").fixes.at(0).safe) << unbalanced;
  EXPECT_TRUE(problem("IF(A1==1,1,2)", "").fixes.at(0).safe);
  EXPECT_FALSE(problem("IF(A1==1,1,2)", "<v>7</v>").fixes.at(0).safe);
  EXPECT_EQ(problem("IF(A1==1,1,2)", "<v>7</v>").severity, Severity::kError);
  for (const char* unknown : {"VLOOKUPP(A1,A1:B2,2,0)", "SUMME(A1:A2)"}) {
    EXPECT_EQ(problem(unknown, "").severity, Severity::kError) << unknown;
    EXPECT_EQ(problem(unknown, "<v>7</v>").severity, Severity::kWarning) << unknown;
  }
}

TEST(Graphs, LinkEachCellOfAFillToItsOwnPrecedents) {
  const auto book = BookOf({{"A1", "1"},
                            {"A2", "2"},
                            {"A3", "3"},
                            {"B1", "SUM(A$1:A1)+ROW(A3)"},
                            {"B2", "SUM(A$1:A2)+ROW(A4)"}});
  const DependencyGraph& graph = book->graph(1);
  const auto read_by = [&](Node node) {
    Unvisited unvisited(graph);
    EXPECT_EQ(graph.LinksOf(node).size(), 1);
    return TakeAll(graph.BlockOf(node, graph.LinksOf(node).at(0)).value(), &unvisited);
  };
  EXPECT_THAT(read_by(3), ElementsAre(0));
  EXPECT_THAT(read_by(4), ElementsAre(0, 1));
}

TEST(Graphs, FindInABlockOfAnyShapeWhatALookAtEachCellFinds) {
  constexpr uint32_t kSide = 120;
  std::mt19937 random(3);
  const auto any = [&] { return static_cast<uint32_t>(1 + random() % kSide); };
  std::vector<std::pair<std::string, std::string>> cells(2000);
  for (auto& cell : cells) cell = {Corner{any(), any()}.Text(), "1"};
  const auto book = BookOf(cells);
  const DependencyGraph& graph = book->graph(1);
  Unvisited unvisited(graph);
  std::set<Node> taken;
  for (int i = 0; i < 60; ++i) {
    const uint32_t top = any();
    const uint32_t left = any();
    const bool is_wide = i % 2 == 1;
    const DependencyGraph::Block block{0, top, top + (is_wide ? 2 : 50), left,
                                       left + (is_wide ? 50 : 2)};
    ASSERT_EQ(block.is_wide(), is_wide);
    std::vector<Node> expected;
    for (Node node = 0; node < graph.size(); ++node) {
      const Cell& cell = graph.CellOf(node);
      const bool is_inside = cell.row >= top && cell.row <= block.bottom && cell.column >= left &&
                             cell.column <= block.right;
      if (is_inside && taken.insert(node).second) expected.push_back(node);
    }
    EXPECT_THAT(TakeAll(block, &unvisited), testing::UnorderedElementsAreArray(expected));
  }
}

TEST(Graphs, ShowACircleThroughAWholeRow) {
  EXPECT_THAT(
      ProblemsIn(*BookOf({{"A1", "SUM(2:2)"}, {"B2", "1"}, {"ZZ2", "A1"}, {"A3", "SUM(1:2)"}})),
      ElementsAre("Budget!A1 circular-reference"));
}

class Fills : public testing::Test {
 protected:
  // Each formula after its repair, which is to replace one text by another.
  std::vector<std::string> Mend(const std::vector<std::string>& cells, const std::string& from,
                                const std::string& to) {
    FillMender mender(
        [&](size_t, const std::string& formula) {
          repaired_alone_.push_back(formula);
          const Edit whole{{0, static_cast<uint32_t>(formula.size())},
                           absl::StrReplaceAll(formula, {{from, to}}),
                           "",
                           ""};
          return FillMender::Repair{Edits{whole}, minds_sizes_};
        },
        longest_);
    std::vector<std::string> mended;
    mended.reserve(cells.size());
    for (const std::string& cell : cells)
      mended.push_back(ApplyEdits(cell, mender.Mend(0, cell).value_or(Edits())));
    return mended;
  }

  bool minds_sizes_ = false;
  size_t longest_ = 100;
  std::vector<std::string> repaired_alone_;
};

TEST_F(Fills, AreRepairedOnce) {
  EXPECT_THAT(
      Mend({"=MAX(A9;$B$1;\"A9\")", "=MAX(a10;$B$1;\"A9\")", "=MAX(AA9;$B$1;\"A9\")"}, ";", ","),
      ElementsAre("=MAX(A9,$B$1,\"A9\")", "=MAX(a10,$B$1,\"A9\")", "=MAX(AA9,$B$1,\"A9\")"));
  EXPECT_EQ(repaired_alone_.size(), 1);
}

TEST_F(Fills, AreJudgedAgainWhereOneCellBecomesSeveral) {
  Mend({"=SUN(A$1:A1)", "=SUN(A$1:A2)", "=SUN(A$1:A3)"}, "SUN", "SUM");
  EXPECT_THAT(repaired_alone_, ElementsAre("=SUN(A$1:A1)", "=SUN(A$1:A2)"));
}

TEST_F(Fills, AreJudgedAgainWhereTwoRangesStopBeingOneSize) {
  Mend({"=SUN(A$1:A2*B2:B3)", "=SUN(A$1:A3*B3:B4)", "=SUN(A$1:A4*B4:B5)"}, "SUN", "SUM");
  EXPECT_THAT(repaired_alone_, ElementsAre("=SUN(A$1:A2*B2:B3)", "=SUN(A$1:A3*B3:B4)"));
}

TEST_F(Fills, AreJudgedAtEachSizeIfTheRepairMindsSizes) {
  minds_sizes_ = true;
  Mend({"=INDEX(A$1:A2,4)", "=INDEX(A$1:A3,4)"}, ",4", ",2");
  EXPECT_EQ(repaired_alone_.size(), 2);
}

TEST_F(Fills, CarryNoRepairThatLosesOrMakesAReference) {
  EXPECT_THAT(Mend({"=Q1 x!A1+Q1", "=Q2 x!A2+Q2"}, "Q1 x", "'Q1 x'"),
              ElementsAre("='Q1 x'!A1+Q1", "=Q2 x!A2+Q2"));
  EXPECT_THAT(Mend({"=B1+A1A9", "=B2+A1A9"}, "A1A9", "A1:A9"),
              ElementsAre("=B1+A1:A9", "=B2+A1:A9"));
  EXPECT_EQ(repaired_alone_.size(), 4);
}

TEST_F(Fills, CarryNoRepairThatHidesCopiesOrUncoversAReference) {
  const struct {
    const char* first;
    const char* from;
    const char* to;
  } kRepairs[] = {
      {"=A1*'My Rates!A1", "s!", "s'!"},         // Uncovers the like of one that moves.
      {"=IF(B1=\"x,B1,0)", "x,", "x\","},        // So does this.
      {"=A1&\"&A1", "=", "=\""},                 // Hides one, and uncovers its like.
      {"=LEN(A1 x\")", "(", "(\""},              // Puts one in a string.
      {"=A1&x", "x", "\"A1\""},                  // Copies one into a string.
      {"=A1+INDIRECT(x)", "INDIRECT(x)", "A1"},  // Writes the like of one.
      {"=A1+$C$1 0", " 0", "0"},                 // Makes a new one.
  };
  for (const auto& [first, from, to] : kRepairs) {
    repaired_alone_.clear();
    const std::string second = Shifted(first, {1, 0}).value();
    EXPECT_EQ(Mend({first, second}, from, to)[1], absl::StrReplaceAll(second, {{from, to}}));
    EXPECT_THAT(repaired_alone_, ElementsAre(first, second));
  }
}

TEST_F(Fills, WithAnySlipAreRepairedAsEachCellWouldBeByItself) {
  const Language& excel = Pack("excel");
  int repairs = 0;
  const FillMender::RepairAlone alone = [&](size_t, const std::string& formula) {
    ++repairs;
    Request request;
    request.formula = formula;
    request.deadline = Request::Clock::now() + std::chrono::minutes(1);
    const Result result = Repair(excel, request, nullptr).value();
    return result.candidates.empty() ? FillMender::Repair()
                                     : FillMender::Repair{result.candidates[0].edits};
  };
  const Request plain;
  const Setting setting(excel, plain);
  Random random(11);
  int carried = 0;
  for (const char* formula :
       {"=A1*'My Rates'!A1", "=IF(B1=\"x\",B1,0)", "=A1&\" and A1 \"&A1&\"B1\"",
        "=SUM(A$1:A1)/SUM('Q1 Sales'!A1:A9)", "=A1+SUM(Rates[Qty],A1)",
        "=IFERROR(VLOOKUP(A1,$D$1:$E$9,2,FALSE),\"no A1\")", "=IF(AND(A1>0,B1<=A1),A1*$C$1,B1)"}) {
    const Formula valid(setting, formula);
    for (int i = 0; i < 60; ++i) {
      const std::optional<Slip> slip = MakeSlip(excel, valid, random);
      if (!slip) continue;
      FillMender mender(alone, kMaxFormulaBytes);
      for (const Offset by : {Offset{0, 0}, {1, 0}, {2, 0}, {99, 0}, {99, 30}}) {
        const std::string cell = Shifted(slip->formula, by).value_or(slip->formula);
        const int before = repairs;
        const std::optional<Edits> edits = mender.Mend(0, cell);
        if (repairs != before || !edits) continue;
        ++carried;
        EXPECT_EQ(ApplyEdits(cell, *edits),
                  ApplyEdits(cell, alone(0, cell).edits.value_or(Edits())))
            << cell << ", filled from " << slip->formula;
      }
    }
  }
  RecordProperty("carried", carried);
  EXPECT_GT(carried, 400);
}

TEST_F(Fills, CarryNothingToAnotherFormulaOrPastTheLongest) {
  EXPECT_THAT(Mend({"=SUN(A1)", "=MAX(A2)"}, "SUN", "SUM"), ElementsAre("=SUM(A1)", "=MAX(A2)"));
  longest_ = 8;
  Mend({"=SUN(A9)", "=SUN(A10)"}, "SUN", "SUM");
  EXPECT_EQ(repaired_alone_.size(), 4);
}

}  // namespace
}  // namespace lastmile
