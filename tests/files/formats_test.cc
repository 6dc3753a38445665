// What the formats make of bytes.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "formats/open.h"
#include "tests/files/samples.h"

namespace lastmile {
namespace {

TEST(References, AreOnlyWhatAFillWouldMove) {
  EXPECT_EQ(Shifted(R"(=LOG10(B2)+$C$3+'Q1 x'!D$4:E5+SUM(F:F,7:8)+Q1!A1+T1[A1]&"B2"+1E5)", {1, 1}),
            R"(=LOG10(C3)+$C$3+'Q1 x'!E$4:F6+SUM(G:G,8:9)+Q1!B2+T1[A1]&"B2"+1E5)");
  EXPECT_EQ(Shifted("=A1", {-1, 0}), std::nullopt);
  ShapeHasher shapes;
  EXPECT_EQ(shapes.Hash("=A1*$F$1", 1, 2), shapes.Hash("=A7*$F$1", 7, 2));
  EXPECT_NE(shapes.Hash("=A1*F1", 1, 2), shapes.Hash("=A7*F1", 7, 2));
}

TEST(Shapes, DoNotDependOnTheFormulaBefore) {
  const std::vector<std::string> pieces = {"A~", "A~", "$B~", "C$~", "~:~", "A~:B9", "A~:A", "A0~",
                                           ":",  "+",  "+",   "(",   "!",   "\"",    "~",    "9"};
  std::mt19937 chance(5);
  ShapeHasher shapes;
  for (int i = 0; i < 5000; ++i) {
    std::string pattern = "=";
    for (int piece = 0; piece < 5; ++piece) pattern += pieces[chance() % pieces.size()];
    for (const uint32_t row : {9U, 10U, 2U, 1'048'576U, 1'048'577U, 9U}) {
      const std::string formula = absl::StrReplaceAll(pattern, {{"~", absl::StrCat(row)}});
      ASSERT_EQ(shapes.Hash(formula, row, 3), ShapeHasher().Hash(formula, row, 3)) << formula;
    }
  }
}

TEST(Archives, AreLeftAsTheyWereWhicheverEntryIsReplaced) {
  const std::string original = ReadBytes(SourcePath("examples/budget.xlsx")).value();
  const std::string bytes(original.begin(), original.end());
  const Archive archive = Archive::Open(bytes).value();
  for (Archive::Entry entry = 0; entry < archive.names().size(); ++entry) {
    const std::string changed = archive.With({{archive.names()[entry], "new"}}).value();
    EXPECT_EQ(Archive::Open(changed).value().Read(entry).value(), "new");
    EXPECT_TRUE(bytes == original);
  }
}

TEST(Cells, KeepTheirValuesWithAFormulaOrWithout) {
  const std::string book = WithParts(
      {{"xl/_rels/workbook.xml.rels",
        "<r><Relationship Id='rId1' Type='worksheet' Target='worksheets/sheet1.xml'/><Relationship "
        "Id='s' Type='sharedStrings' Target='styles.xml'/></r>"},
       {"xl/styles.xml",
        "<sst><si><t>no</t></si><si><r><t>Nut</t></r><r><t>_x000D_ "
        "</t></r><rPh><t>said</t></rPh></si></sst>"},
       {kFirstSheet,
        "<w><row r='1'><c><v>1234567.891234</v></c><c t='s'><v>1</v></c><c t='b'><v>1</v></c>"
        "<c t='e'><f>1/0</f><v>#DIV/0!</v></c><c t='str'><f>B1</f><v>a&amp;b</v></c>"
        "<c t='inlineStr'><is><t>own</t><rPh><t>said</t></rPh></is></c><c><f>A1</f></c><c s='1'/>"
        "<c t='s'><v>2</v></c></row></w>"}});
  const OpenFile file = OpenFile::Read({"a.xlsx", book}, {}).value();
  const Grid& grid = file.document().grid;
  const auto at = [&](int column) {
    const Cell& cell = *grid.sheets[0].At(1, column);
    return std::tuple(cell.type, cell.number, std::string(grid.TextOf(cell)), cell.has_formula());
  };
  using testing::FieldsAre;
  EXPECT_THAT(at(1), FieldsAre(Cell::kNumber, 1234567.891234, "", false));
  EXPECT_THAT(at(2), FieldsAre(Cell::kText, 0, "Nut\r ", false));
  EXPECT_THAT(at(3), FieldsAre(Cell::kLogical, 1, "", false));
  EXPECT_THAT(at(4), FieldsAre(Cell::kError, 0, "#DIV/0!", true));
  EXPECT_THAT(at(5), FieldsAre(Cell::kText, 0, "a&b", true));
  EXPECT_THAT(at(6), FieldsAre(Cell::kText, 0, "own", false));
  EXPECT_THAT(at(7), FieldsAre(Cell::kNoValue, 0, "", true));
  EXPECT_EQ(grid.sheets[0].At(1, 8), nullptr);
  // No such string is listed.
  EXPECT_THAT(at(9), FieldsAre(Cell::kText, 0, "", false));
}

TEST(Workbooks, KnowTheSheetOfEachNameAndFormula) {
  const std::string book =
      WithParts({{"xl/workbook.xml",
                  "<w><sheets><sheet name='Chart' id='none'/><sheet name='S' "
                  "id='rId1'/></sheets><definedNames>"
                  "<definedName name='Rate'>1</definedName><definedName name='Rate' "
                  "localSheetId='1'>2</definedName>"
                  "<definedName name='Same' localSheetId='0'>3</definedName><definedName "
                  "name='Same' localSheetId='1'>3</definedName>"
                  "</definedNames></w>"},
                 {kFirstSheet, "<w><c r='A1'><f>Rate</f></c></w>"}});
  const OpenFile file = OpenFile::Read({"a.xlsx", book}, {}).value();
  const std::vector<Symbol>& symbols = file.document().names.symbols;
  std::vector<std::string> names;
  for (const Symbol& symbol : symbols) {
    if (symbol.kind != Symbol::kVariable) continue;
    names.push_back(symbol.owner ? symbols[*symbol.owner].name + "!" + symbol.name : symbol.name);
  }
  EXPECT_THAT(names, testing::ElementsAre("Rate", "S!Rate", "Chart!Same", "S!Same"));
  std::vector<std::string> sites;
  for (const Site& site : file.document().sites) sites.push_back(site.sheet + site.formula);
  EXPECT_THAT(sites, testing::ElementsAre("S=Rate", "=1", "S=2", "=3"));
}

}  // namespace
}  // namespace lastmile
