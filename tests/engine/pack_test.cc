// Loading packs, good and bad.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_replace.h"
#include "engine/text/file.h"
#include "tests/support/packs.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

using testing::HasSubstr;

class Packs : public testing::Test {
 protected:
  Packs() {
    std::filesystem::copy(SourcePath("examples/languages/recipe"), folder_.path() / "recipe");
  }

  std::string Text(const std::string& file) {
    return ReadText(folder_.path() / "recipe" / file).value();
  }
  void Write(const std::string& file, const std::string& text) {
    folder_.Write("recipe/" + file, text);
  }
  void Prepend(const std::string& file, const std::string& text) { Write(file, text + Text(file)); }

  std::string ErrorList(const std::string& pack = "recipe") {
    return std::string(LoadLanguage(folder_.path() / pack).status().message());
  }

  std::string Best(const std::string& formula, const std::string& pack = "recipe") {
    Request request;
    request.formula = formula;
    return Repair(*LoadLanguage(folder_.path() / pack).value(), request)->candidates.at(0).formula;
  }

  ScratchFolder folder_;
};

TEST_F(Packs, AToyGrammarIsRepairedWithNoCode) {
  EXPECT_EQ(Best("scale(half(milk, 2)"), "scale(half(milk), 2)");
}

TEST_F(Packs, LoadTheSameWhenSavedOnWindows) {
  for (const char* file : {"language.textproto", "grammar.ebnf", "functions.tsv"}) {
    Write(file, "\xEF\xBB\xBF" + absl::StrReplaceAll(Text(file), {{"\n", "\r\n"}}));
  }
  EXPECT_EQ(LoadLanguage(folder_.path() / "recipe").value()->content_hash,
            Pack("recipe").content_hash);
}

TEST_F(Packs, ReportLeftRecursion) {
  Write("grammar.ebnf", "formula = sum ;\nsum = sum \"+\" NUMBER | NUMBER | \"(\" \",\" \")\" ;\n");
  EXPECT_THAT(ErrorList(), HasSubstr("grammar.ebnf:2: left recursion"));
}

TEST_F(Packs, ReportConflicts) {
  Write(
      "grammar.ebnf",
      "formula = a | b ;\na @group = \"(\" NUMBER \")\" ;\nb @group = \"(\" NAME \",\" \")\" ;\n");
  EXPECT_THAT(ErrorList(), HasSubstr("grammar.ebnf:1: conflict"));
}

TEST_F(Packs, ReportEachFaultAtItsLine) {
  const std::string good = Text("language.textproto");
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"colour: 3", "colour"},
           {R"(tokens { name: "X" pattern: "[" })", "bad pattern"},
           {R"(tokens { name: "X" pattern: "a*" })", "matches empty"},
           {R"(unreliable { terminal: "?" insert: 1 })", "'?'"},
           {R"(unreliable { terminal: "NAME" insert: 1 })", "only a literal"},
           {R"(strategies { name: "magic" cost: 1 })", "unknown strategy"},
           {R"(rules { id: "a" message: "b" cost: -1 pattern: "c" })", "cost"},
           {R"(rules { id: "a" message: "b" cost: 1 pattern: "c" replacement: "$2" })", "groups"},
           {R"(extends: "nothing")", "no pack to extend"}}) {
    Write("language.textproto", absl::StrCat("\n", line, "\n", good));
    EXPECT_THAT(ErrorList(), testing::AllOf(HasSubstr("language.textproto:2: "), HasSubstr(cause)))
        << line;
  }
}

TEST_F(Packs, ReportBadTablesAndPriors) {
  Write("prior.binpb", "junk");
  EXPECT_THAT(ErrorList(), HasSubstr("prior.binpb: "));
  Write("functions.tsv", Text("functions.tsv") + "mix\tmany\n");
  EXPECT_THAT(ErrorList(), HasSubstr("functions.tsv:4: 'many' is not a count"));
}

TEST_F(Packs, OfANewerFormatSaySo) {
  Write("language.textproto", "format_version: 99\nfrom_the_future: true\n");
  EXPECT_THAT(ErrorList(), HasSubstr("needs a newer lastmile"));
}

TEST_F(Packs, ExtendOthers) {
  folder_.Write("baking/language.textproto",
                R"pb(format_version: 1 id: "baking" extends: "recipe")pb");
  folder_.Write("baking/functions.tsv", "name\tmin\tmax\nhalf\t2\t2\nknead\t1\t1\n");
  folder_.Write("baking/grammar.ebnf",
                R"(sum = term ( ( "+" @infix:add | "-" @infix:add ) term )* ;)");
  EXPECT_EQ(Best("half(kneed(dough - 1) and salt 2)", "baking"),
            "half(knead(dough - 1) + salt, 2)");
}

TEST_F(Packs, CannotExtendThemselves) {
  Prepend("language.textproto", "extends: \"recipe\"\n");
  EXPECT_THAT(ErrorList(), HasSubstr("in a circle"));
}

TEST_F(Packs, ThatExtendAnotherDoWithoutTheChecksAndExamplesThatTheyCannotHave) {
  const ScratchFolder folder;
  folder.Write("language.textproto",
               R"(format_version: 1 id: "plainer" extends: "excel" without: "stored")");
  folder.Write("grammar.ebnf", R"re(group @group = "(" expression ")" ;)re");
  const auto language = LoadLanguage(folder.path(), SourcePath("languages"));
  ASSERT_TRUE(language.ok()) << language.status();
  EXPECT_LT((*language)->checks->all.size(), Pack("excel").checks->all.size());
  const absl::Status examples = CheckExamples(**language).status();
  EXPECT_THAT(std::string(examples.message()), testing::Not(testing::HasSubstr("has no form")));
}

}  // namespace
}  // namespace lastmile
