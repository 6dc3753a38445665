// CheckFiles as the API has it, and what an overseer can stop.
#include "service/files/files_api.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "service/catalog.h"
#include "tests/files/samples.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class ScriptedOverseer final : public Overseer {
 public:
  absl::Status Permit(size_t bytes) override {
    if (++asked > patience) return absl::CancelledError("enough");
    return bytes > room ? absl::ResourceExhaustedError("too large") : absl::OkStatus();
  }

  size_t asked = 0;
  size_t patience = SIZE_MAX;
  size_t room = SIZE_MAX;
};

class Uploading : public testing::Test {
 protected:
  void Add(const std::string& name, const std::string& content) {
    v1::File& file = *request_.add_files();
    file.set_name(name);
    file.set_content(content);
  }
  void AddExample(const std::string& name) {
    Add(name, ReadBytes(SourcePath("examples/" + name)).value());
  }

  absl::StatusOr<v1::CheckFilesResponse> Send(Overseer* overseer = nullptr) const {
    static const auto kCatalog = Catalog::Load({SourcePath("languages"), false}, nullptr).value();
    return CheckFiles(*kCatalog, request_, overseer);
  }

  static std::vector<std::string> Failed(const v1::CheckFilesResponse& response) {
    std::vector<std::string> names;
    for (const v1::FileError& error : response.errors()) names.push_back(error.name());
    return names;
  }

  v1::CheckFilesRequest request_;
};

TEST_F(Uploading, ABadNameCostsNoOtherFile) {
  std::string deep;
  for (int i = 0; i < 40; ++i) deep += "a/";
  for (const char* name : {"a.csv", "./a.csv", "", "a.txt"}) Add(name, "=SUM(1");
  Add(deep + "a.csv", "=SUM(1");
  const v1::CheckFilesResponse response = Send().value();
  EXPECT_THAT(Failed(response), ElementsAre("./a.csv", "", "a.txt", deep + "a.csv"));
  ASSERT_EQ(response.problems_size(), 1);
  EXPECT_EQ(response.problems(0).path(), "a.csv");
}

TEST_F(Uploading, NamesFromWindowsAreOneApp) {
  Add(R"(My\Src\App.pa.yaml)", "App:\n  Properties:\n    OnStart: =Set(varTotal, 1)\n");
  Add(R"(My\Src\Home.pa.yaml)",
      "Screens:\n  Home:\n    Properties:\n      OnVisible: =Notify(varTotla)\n");
  Add(R"(My\References\DataSources.json)", R"({"DataSources": []})");
  const v1::CheckFilesResponse response = Send().value();
  EXPECT_THAT(Failed(response), ElementsAre());
  ASSERT_EQ(response.problems_size(), 1);
  EXPECT_EQ(response.problems(0).path(), R"(My\Src\Home.pa.yaml)");
  EXPECT_EQ(response.problems(0).fixes(0).formula(), "Notify(varTotal)");
}

TEST_F(Uploading, SpansAreInTheUnitThatIsAskedFor) {
  Add("a.tsv", "=LEN(\"😀\")+SUM(1");
  const auto end_in = [&](v1::OffsetUnit unit) {
    request_.set_offset_unit(unit);
    return Send()->problems(0).fixes(0).edits(0).span().end();
  };
  EXPECT_EQ(end_in(v1::OFFSET_UNIT_CODE_POINT), 15);
  EXPECT_EQ(end_in(v1::OFFSET_UNIT_UNSPECIFIED), 16);
  EXPECT_EQ(end_in(v1::OFFSET_UNIT_UTF8), 18);
}

TEST_F(Uploading, AFileWithVeryManyProblemsLeavesRoomForTheOthersAndForItsOwnErrors) {
  const std::string long_text = '"' + std::string(200, 'x') + '"';
  std::string doubtful = "=CONCAT(IF(A1>5,1,IF(A1>9,2))";
  for (int i = 0; i < 30; ++i) doubtful += "," + long_text;
  std::string many;
  for (int i = 0; i < 400; ++i) many += doubtful + ")\n";
  Add("many.tsv", many + "=SUM(1\n");
  Add("one.tsv", "=MAX(1");
  const v1::CheckFilesResponse response = Send().value();
  EXPECT_TRUE(response.truncated());
  EXPECT_LT(response.ByteSizeLong(), size_t{4} << 20);
  EXPECT_EQ(response.problems().rbegin()[0].formula(), "=MAX(1");
  EXPECT_EQ(response.problems().rbegin()[1].formula(), "=SUM(1");
}

TEST_F(Uploading, AProblemTooLargeForTheReplyIsListedWithoutItsText) {
  const std::string picture = "Fill: =Len(\"" + std::string(900'000, 'x') + "\"\n";
  for (const char* name : {"a/a.pa.yaml", "b/b.pa.yaml", "c/c.pa.yaml"}) Add(name, picture);
  const v1::CheckFilesResponse response = Send().value();
  EXPECT_LT(response.ByteSizeLong(), size_t{4} << 20);
  EXPECT_TRUE(response.truncated());
  ASSERT_EQ(response.problems_size(), 3);
  EXPECT_EQ(response.problems(0).code(), "unclosed-call");
}

TEST_F(Uploading, EachReferenceOfAModelCanBeHalted) {
  std::string relationships;
  for (int i = 0; i < 100; ++i)
    relationships += absl::StrCat("relationship r", i, "\n\tfromColumn: T.Lost\n\ttoColumn: T.A\n");
  Add("m/model.tmdl", "model M\ntable T\n\tcolumn A\n" + relationships);
  ScriptedOverseer with;
  ScriptedOverseer without;
  ASSERT_EQ(Send(&with)->problems_size(), 100);
  request_.add_ignore("missing-column");
  ASSERT_TRUE(Send(&without).ok());
  EXPECT_GE(with.asked, without.asked + 100);
}

TEST_F(Uploading, BadSettingsFailTheCall) {
  request_.set_min_confidence(2);
  EXPECT_THAT(std::string(Send().status().message()), HasSubstr("min_confidence"));
  request_.clear_min_confidence();
  request_.add_select("no-such-code");
  EXPECT_THAT(std::string(Send().status().message()), HasSubstr("no-such-code"));
  for (int i = 0; i <= 1000; ++i) request_.add_allow_functions("F");
  EXPECT_THAT(std::string(Send().status().message()), HasSubstr("allow_functions"));
}

TEST_F(Uploading, AFileThatUnpacksToTooMuchCostsNoOther) {
  Add("large.xlsx", WithParts({{"padding.bin", std::string(4 << 20, ' ')}}));
  AddExample("budget.xlsx");
  ScriptedOverseer overseer;
  overseer.room = 1 << 20;
  const v1::CheckFilesResponse response = Send(&overseer).value();
  EXPECT_THAT(Failed(response), ElementsAre("large.xlsx"));
  EXPECT_EQ(response.problems(0).path(), "budget.xlsx");
}

// Work that is halted must never pass for a clean report, or for a fix.
TEST_F(Uploading, WhereverWorkIsHaltedTheAnswerIsAnErrorWithAllProblemsOrNone) {
  request_.set_fix(true);
  request_.set_unsafe_fixes(true);
  request_.set_data_fixes(true);
  request_.set_view(true);
  const std::vector<std::vector<std::string>> projects = {
      {"budget.xlsx"},
      {"orders.xlsx"},
      {"Tasks/Src/App.pa.yaml", "Tasks/Src/Home.pa.yaml"},
      {"Shop.SemanticModel/definition/model.tmdl",
       "Shop.SemanticModel/definition/tables/Orders.tmdl"}};
  for (const std::vector<std::string>& names : projects) {
    request_.clear_files();
    for (const std::string& name : names) AddExample(name);
    ScriptedOverseer counter;
    const int problems = Send(&counter)->problems_size();
    ASSERT_GT(problems, 0);
    for (size_t patience = 0; patience < counter.asked; patience += 1 + counter.asked / 150) {
      ScriptedOverseer overseer;
      overseer.patience = patience;
      const v1::CheckFilesResponse response = Send(&overseer).value();
      ASSERT_EQ(Failed(response), names) << patience;
      ASSERT_EQ(response.fixed_size(), 0);
      const bool was_checked = response.errors(0).message().starts_with("it was not fixed");
      ASSERT_EQ(response.problems_size(), was_checked ? problems : 0) << patience;
    }
  }
}

}  // namespace
}  // namespace lastmile
