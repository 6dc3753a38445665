// The shipped rankers, on kinds of mistake that costs alone get wrong.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "models/direct_model.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

// In each formula, «…» was lost, and ‹…› was typed and should not have been.
void ExpectFirst(const std::string& id, const std::vector<std::string>& formulas) {
  const Language& language = Pack(id);
  const auto model = DirectModel::Load(language, FindWeights(language).value().value()).value();
  for (const std::string& marked : formulas) {
    Request request;
    request.formula = marked;
    std::string meant = marked;
    RE2::GlobalReplace(&request.formula, "«[^»]*»|‹|›", "");
    RE2::GlobalReplace(&meant, "‹[^›]*›|«|»", "");
    const Result result = Repair(language, request, model.get()).value();
    ASSERT_THAT(result.candidates, testing::Not(testing::IsEmpty())) << marked;
    EXPECT_EQ(result.candidates[0].formula, meant);
    EXPECT_EQ(BrokenPromise(language, request, result), "");
  }
}

TEST(Ranker, PutsNoCloserInsideADottedName) {
  ExpectFirst("powerfx",
              {"LookUp(Staff, Badge = galStaff.Selected.Badge«)»",
               "LookUp(Rooms, Code = drpRoom.Selected.Value«)»",
               "Set(who, LookUp(Staff, Mail = txtMail.Text«)»)",
               "If(IsBlank(cmbTeam.Selected.Name«)», 0, 1)", "Text(DatePicker3.SelectedDate«)»"});
}

TEST(Ranker, ClosesACallBeforeTheMemberOfItsResult) {
  ExpectFirst("powerfx", {"First(Orders«)».Total", "User(«)».Email"});
}

TEST(Ranker, DropsASurplusLastCloser) {
  ExpectFirst("excel", {"=B2+C2*D2‹)›", "=SUM(B2:B9)-C2/12‹)›", "=ROUND(B2,1)+C2‹)›"});
  ExpectFirst("powerfx", {"Parent.Width - Self.X * 2‹)›", "CountRows(Orders) + 1‹)›"});
}

TEST(Ranker, LeavesNoArrayWhereOneValueIsWanted) {
  ExpectFirst("excel", {R"(=IF(MAX(D2:D30«)»>100,"over","ok"))", "=ROUND(AVERAGE(D2:D30«)»*1.2,0)",
                        "=INDEX(D2:D30,MATCH(MAX(E2:E30«)»,E2:E30,0))",
                        "=SUMPRODUCT((B2:B30=F1«)»*(C2:C30>0))"});
}

TEST(Ranker, KeepsNoStrayValueAsAStatement) {
  ExpectFirst("powerfx", {R"(SubmitForm(frmOrder)‹""›)", "Navigate(scrHome)‹0›",
                          R"(Set(step, 2)‹""›; Back())"});
}

// It knows which candidate it wants, whatever it is shown.
class Zealot final : public Model {
 public:
  void Submit(Query query, Callback done) override {
    Scores scores;
    for (const Row& row : query.rows) scores.emplace_back(row.size(), scores.size() == 1 ? 0 : 9);
    done(scores);
  }
};

TEST(Ranker, MakesNoRepairSafeThatTheSearchDoubts) {
  Request request;
  request.formula = R"(=IF(K2>0,"a" "b"))";
  Zealot zealot;
  const Result plain = Repair(Pack("excel"), request).value();
  const Result ranked = Repair(Pack("excel"), request, &zealot).value();
  EXPECT_EQ(ranked.candidates.at(0).formula, plain.candidates.at(1).formula);
  EXPECT_FALSE(ranked.candidates[0].safe);
  EXPECT_LT(ranked.safety.lead, Pack("excel").limits.safe_lead);
}

TEST(Ranker, LeavesATranslationInTheLead) {
  const Language& language = Pack("powerfx");
  const auto model = DirectModel::Load(language, FindWeights(language).value().value()).value();
  Request request;
  request.formula = "If(ok, SubmitForm(Order); Back())";
  request.locale = "de-DE";
  EXPECT_EQ(Repair(language, request, model.get())->candidates.at(0).formula,
            "If(ok; SubmitForm(Order);; Back())");
}

TEST(Ranker, QuotesANameWithSpaces) {
  ExpectFirst("powerfx",
              {"ThisItem.«'»Street Address«'»", "Upper(galStaff.Selected.«'»Home Town«'»)"});
}

TEST(Ranker, SeesEveryLocaleAlike) {
  const Language& excel = Pack("excel");
  const auto model = DirectModel::Load(excel, FindWeights(excel).value().value()).value();
  Request english;
  english.formula = "=MAX(K2*(K3+0.5,K4)";
  Request french = english;
  french.formula = "=MAX(K2*(K3+0,5;K4)";
  french.locale = "fr-FR";
  english.disabled_rules = french.disabled_rules = {"translate"};
  english.explain = french.explain = true;
  const auto lead = [&](const Request& request) {
    const Result result = Repair(excel, request, model.get()).value();
    return result.evidence.at(1).score - result.evidence[0].score;
  };
  EXPECT_NEAR(lead(french), lead(english), 1e-3);
}

TEST(Ranker, FollowsTheFormulasLayoutAndItsOwnPatterns) {
  ExpectFirst("powerfx", {"If(\n    ready,\n    Set(a, 1);\n    Set(b, 2)«)»\n;\nBack()",
                          R"(If(a.Value, "on«"» & name & "!", "off"))"});
}

}  // namespace
}  // namespace lastmile
