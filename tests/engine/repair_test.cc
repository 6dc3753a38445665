// What a request can ask for, and what it is refused.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/model.h"
#include "engine/text/speller.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using testing::Contains;
using testing::HasSubstr;

Request For(std::string formula, Preset preset = Preset::kDefault) {
  Request request;
  request.formula = std::move(formula);
  request.preset = preset;
  return request;
}

std::vector<std::string> Repairs(const char* language, const Request& request,
                                 Model* model = nullptr) {
  const Result result = Repair(Pack(language), request, model).value();
  std::vector<std::string> formulas;
  formulas.reserve(result.candidates.size());
  for (const Candidate& candidate : result.candidates) formulas.push_back(candidate.formula);
  return formulas;
}

std::string Refusal(const Request& request) {
  const absl::Status status = Repair(Pack("excel"), request).status();
  return absl::IsInvalidArgument(status) ? std::string(status.message()) : "not refused";
}

// The worked examples of Bavishi et al., 2022.
TEST(Paper, MendsItsWorkedExamples) {
  Request p1 = For("If (!IsBlank(LunchSeminar, UpdateContext(LunchSeminarVar : LunchSeminar)))",
                   Preset::kPaper);
  p1.max_candidates = kMaxCandidates;
  p1.context = {
      {{"LunchSeminar", Symbol::kVariable, "text"}, {"LunchSeminarVar", Symbol::kVariable, "text"}},
      true};
  const std::string p4 =
      "If (!IsBlank(LunchSeminar), UpdateContext({LunchSeminarVar : LunchSeminar}))";
  // The paper's text backtracks over two reliable tokens.
  const ScratchFolder folder;
  for (const char* name : {"powerfx", "common"})
    std::filesystem::copy(SourcePath("languages") / name, folder.path() / name);
  folder.Write(
      "deeper/language.textproto",
      R"(format_version: 1 id: "deeper" extends: "powerfx" limits { backtrack_depth: 2 })");
  const Result result = Repair(*LoadLanguage(folder.path() / "deeper").value(), p1).value();
  EXPECT_THAT(result.candidates, Contains(testing::AllOf(testing::Field(&Candidate::formula, p4),
                                                         testing::Field(&Candidate::cost, 3))));
  EXPECT_EQ(Repairs("powerfx", For(p1.formula)).at(0), p4);
  EXPECT_EQ(Repairs("excel", For("=B2< =EDATE(TODAY(),-33)", Preset::kPaper)).at(0),
            "=B2<=EDATE(TODAY(),-33)");
  EXPECT_EQ(Repairs("powerfx", For("Length(Note.Text)", Preset::kPaper)).at(0), "Len(Note.Text)");
}

TEST(Paper, UsesArityToPlaceABracket) {
  Request request = For(R"(=IF(ISBLANK(C4,"",C4*2))", Preset::kPaper);
  EXPECT_EQ(Repairs("excel", request).at(0), R"(=IF(ISBLANK(C4),"",C4*2))");
}

// Points at one token of a formula, and has no opinion on candidates.
class Pointer final : public Model {
 public:
  explicit Pointer(size_t token) : token_(token) {}
  void Submit(Query query, Callback done) override {
    Scores scores;
    for (const Row& row : query.rows) scores.emplace_back(row.size(), 0);
    if (query.task == Task::kLocate) scores[0].at(token_) = 1;
    done(scores);
  }

 private:
  size_t token_;
};

TEST(Paper, AsksTheLocalizerWhenBacktrackingFindsNothing) {
  // Only a call takes a comma, and the call was closed long before it.
  const Request request = For("mix(1 + 2) + 3 + 4 + 5 + 6 + 7, 8", Preset::kPaper);
  EXPECT_THAT(Repairs("recipe", request), testing::IsEmpty());
  Pointer pointer(5);
  EXPECT_THAT(Repairs("recipe", request, &pointer), Contains("mix(1 + 2 + 3 + 4 + 5 + 6 + 7, 8)"));
}

TEST(Context, CorrectsNamesOnlyWhenItIsComplete) {
  Request request = For("CountRows(Filter(Ordrs, Note.Txet = Totl))");
  request.context.symbols = {{"Orders", Symbol::kTable},
                             {"Total", Symbol::kVariable, "", 0},
                             {"Note"},
                             {"Text", Symbol::kVariable, "", 2}};
  EXPECT_THAT(Repairs("powerfx", request), testing::IsEmpty());
  request.context.complete = true;
  EXPECT_EQ(Repairs("powerfx", request).at(0), "CountRows(Filter(Orders, Note.Text = Total))");
}

TEST(Context, CorrectsSheetsAndCountsTheArgumentsOfItsFunctions) {
  Request request = For("=Margin(ABS(Prics!B2,3)");
  request.context = {{{"Prices", Symbol::kSheet}, {"Margin", Symbol::kFunction, "", {}, 2, 2}},
                     true};
  EXPECT_EQ(Repairs("excel", request).at(0), "=Margin(ABS(Prices!B2),3)");
}

TEST(Context, VouchesForNamesThatLookLikeMistakes) {
  for (const auto& [formula, symbol] :
       {std::pair{"=SUMM(1)", Symbol{"SUMM", Symbol::kFunction}}, {"=H2O2*2", Symbol{"H2O2"}}}) {
    Request request = For(formula);
    EXPECT_EQ(Repair(Pack("excel"), request)->outcome, Outcome::kRepaired) << formula;
    request.context.symbols = {symbol};
    EXPECT_EQ(Repair(Pack("excel"), request)->outcome, Outcome::kValid) << formula;
  }
}

TEST(Context, TypesLeadToCasts) {
  Request request = For("size = 5");
  request.context.symbols = {{"size", Symbol::kVariable, "text"}};
  EXPECT_EQ(Repairs("powerfx", request).at(0), "Value(size) = 5");
}

TEST(Spelling, LooksAtFewOfManyNames) {
  std::vector<std::string> names;
  for (uint32_t i = 0; i < 10'000; ++i) names.push_back("n" + std::to_string(i * 2'654'435'761U));
  names.emplace_back("Orders");
  const Speller speller(names);
  size_t compared = 0;
  EXPECT_EQ(speller.Like("Odrers", Speller::kMoreSlips, &compared).at(0).index, 10'000);
  EXPECT_LT(compared, 500);
}

TEST(Answers, HaveTheSmallestEditsAndSayWhatIsWrong) {
  const Result result = Repair(Pack("excel"), For("=AVERGE(B2:B9")).value();
  const Edits& edits = result.candidates.at(0).edits;
  ASSERT_EQ(edits.size(), 2);
  EXPECT_EQ(edits[0].span, (Span{5, 5}));
  EXPECT_EQ(edits[0].replacement, "A");
  EXPECT_EQ(edits[0].rule, "spelling");
  EXPECT_EQ(edits[1].message, "Close the call to AVERAGE");
  EXPECT_EQ(result.diagnostics.at(0).code, "unknown-function");
}

TEST(Answers, DoubtGarbage) {
  for (const char* garbage :
       {"what is the total of column B?", "=)(,,;1 2 3", "SELECT * FROM t WHERE a = 1;", "=((((",
        "what is this", "hello world", "<p>x</p>"}) {
    for (const char* language : {"excel", "powerfx"}) {
      const Result result = Repair(Pack(language), For(garbage)).value();
      EXPECT_TRUE(result.candidates.empty() || result.candidates[0].confidence < 0.7)
          << language << " " << garbage;
    }
  }
}

TEST(Options, SeparatorsOverrideTheLocale) {
  Request request = For("=ROUND(B2*1.5,2)");
  request.list_separator = ";";
  request.decimal_separator = ",";
  EXPECT_EQ(Repairs("excel", request).at(0), "=ROUND(B2*1,5;2)");
  request.list_separator = "";
  EXPECT_THAT(Refusal(request), HasSubstr("both ','"));
}

TEST(Options, ADisabledRuleMakesNoEdit) {
  Request request = For("=AVERGE(B2:B9)");
  request.disabled_rules = {"spelling"};
  EXPECT_THAT(Repairs("excel", request), testing::Not(Contains("=AVERAGE(B2:B9)")));
}

TEST(Budgets, CutTheSearchShortAndSaySo) {
  Request late = For("=SUM(B2:B9");
  late.deadline = Request::Clock::now();
  EXPECT_TRUE(Repair(Pack("excel"), late)->truncated);
  const std::atomic<bool> cancelled = true;
  Request left = For("=SUM(B2:B9");
  left.cancelled = &cancelled;
  EXPECT_TRUE(Repair(Pack("excel"), left)->truncated);
}

TEST(Limits, AreNamedInTheirRefusals) {
  EXPECT_THAT(Refusal(For(std::string(kMaxFormulaBytes + 1, '1'))), HasSubstr("2 MiB"));
  EXPECT_THAT(Refusal(For(std::string(kMaxNesting + 1, '('))), HasSubstr("256"));
  EXPECT_THAT(Refusal(For("=\xff")), HasSubstr("UTF-8"));
  Request request = For("=1");
  request.locale = "not a locale";
  EXPECT_THAT(Refusal(request), HasSubstr("BCP 47"));
  request = For("=1");
  request.disabled_rules = {"nope"};
  EXPECT_THAT(Refusal(request), HasSubstr("'nope'"));
  request = For("=1");
  request.context.symbols.resize(kMaxSymbols + 1);
  EXPECT_THAT(Refusal(request), HasSubstr("10000"));
}

TEST(Limits, AllowTheDeepestNesting) {
  const std::string formula =
      std::string(kMaxNesting, '(') + "1" + std::string(kMaxNesting - 1, ')');
  EXPECT_EQ(Repair(Pack("excel"), For(formula))->outcome, Outcome::kRepaired);
  EXPECT_EQ(Repair(Pack("excel"), For(formula + ")"))->outcome, Outcome::kValid);
}

TEST(NearbyFormulas, MakeWhatResemblesThemLikelier) {
  const auto confidence = [](std::vector<std::string> nearby) {
    Request request;
    request.formula = "=SUM(K2*MAX(L2,M2,N2)";
    request.context.nearby_formulas = std::move(nearby);
    for (const Result result = Repair(Pack("excel"), request).value();
         const Candidate& each : result.candidates) {
      if (each.formula == "=SUM(K2*MAX(L2,M2),N2)") return each.confidence;
    }
    return 0.0;
  };
  EXPECT_GT(confidence({"=SUM(K3*MAX(L3,M3),N3)", "=SUM(K4*MAX(L4,M4),N4)"}), 2 * confidence({}));
}

TEST(Diagnostics, NameTheCallThatTheRepairCloses) {
  Request request;
  request.formula = "=ROUND(SUM(K2:K9,2)";
  const Diagnostic fault = Repair(Pack("excel"), request).value().diagnostics.at(0);
  EXPECT_EQ(fault.span.In(request.formula), "SUM(");
  EXPECT_EQ(fault.message, "The call to SUM is not closed");
}

}  // namespace
}  // namespace lastmile
