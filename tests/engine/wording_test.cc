// Messages as ids, English and arguments.
#include "engine/text/wording.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/packs.h"

namespace lastmile {
namespace {

TEST(Wording, FillsHolesOnceAndKeepsDoubledBraces) {
  const Wording said = Say("x", "{{{a}}} and {b}", {{"a", "{b} }} $1"}, {"b", 7}});
  EXPECT_EQ(said.Text(), "{{b} }} $1} and 7");
  EXPECT_THAT(HolesOf(said.english()), testing::ElementsAre("a", "b"));
  EXPECT_EQ(Wording::Verbatim("{text} {").Text(), "{text} {");
}

TEST(Wording, TranslatesAPhraseButNoUsersText) {
  const Wording said =
      Say("outer", "{value} is {type}", {{"value", "a table"}, {"type", Say("inner", "a table")}});
  const auto lookup = [](const Wording& part) -> absl::string_view {
    return part.id() == "inner" ? "eine Tabelle" : "{type} ist {value}";
  };
  EXPECT_EQ(said.Text(lookup), "eine Tabelle ist a table");
}

TEST(Wording, CountsListsAndAddsSentences) {
  const auto cells = [](int n) { return SayCount("cells", "{count} cell", "{count} cells", n); };
  EXPECT_EQ(SayList({cells(0), cells(1), cells(2)}, LastJoint::kAnd).Text(),
            "0 cells, 1 cell and 2 cells");
  const Wording three = Say("a", "A").Then(Say("b", "B")).Then(Say("c", "C"));
  EXPECT_EQ(three.Text(), "A. B. C");
  EXPECT_EQ(three.id(), "a");
}

Result Checked(const std::string& language, const std::string& formula, const std::string& locale) {
  Request request;
  request.formula = formula;
  request.locale = locale;
  request.check = true;
  return Repair(Pack(language), request).value();
}

TEST(Wording, APacksMessageNamesFunctionsAsTheLocaleDoes) {
  const Finding english = Checked("excel", "=IF(SEARCH(\"a\",K1)>0,1,0)", "").findings.at(0);
  const Finding german = Checked("excel", "=WENN(SUCHEN(\"a\";K1)>0;1;0)", "de-DE").findings.at(0);
  EXPECT_EQ(english.fixes.at(0).edits.at(0).message, "Test the result with ISNUMBER");
  EXPECT_EQ(german.fixes.at(0).edits.at(0).message, "Test the result with ISTZAHL");
  EXPECT_EQ(german.wording.id(), english.wording.id());
  EXPECT_THAT(Checked("excel", "=WENN(1<K1<5;1;0)", "de-DE").findings.at(0).message,
              testing::HasSubstr("WAHR or FALSCH"));
}

TEST(Wording, APacksMessageNamesSeparatorsAsTheLocaleDoes) {
  const ScratchFolder folder;
  folder.Write("own/language.textproto", R"(format_version: 3 id: "own" extends: "excel"
    rules { id: "pipe" message: "Put '${list}' in SUM, or get #VALUE! {sic}" cost: 0.1
            pattern: "[|]" replacement: "${list}" })");
  const auto language = LoadLanguage(folder.path() / "own", SourcePath("languages")).value();
  Request request;
  request.formula = "=SUMME(K1|K2)";
  request.locale = "de-DE";
  const Edit edit = Repair(*language, request).value().candidates.at(0).edits.at(0);
  EXPECT_EQ(edit.message, "Put ';' in SUMME, or get #WERT! {sic}");
  EXPECT_EQ(edit.wording.id(), "own.rule.pipe");
}

}  // namespace
}  // namespace lastmile
