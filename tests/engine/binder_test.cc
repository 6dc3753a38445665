#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "absl/strings/str_cat.h"
#include "engine/repair.h"
#include "engine/semantics/types/type_rules.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

using ::testing::ElementsAre;

constexpr char kShop[] = R"(
  Books: [Id: number, Title: text, Price: number, Printed: datetime, Genre: {Value: text},
          Author: {Id: number, Value: text}, Tags: [Value: text], Cover: Binding],
  Binding: enum{Hard, Soft},
  book: {Id: number, Title: text, Price: number, Genre: {Value: text}},
  txtFind: control{Text: text, Visible: boolean},
  ddGenre: control{Selected: {Value: text}},
  sldMost: control{Value: number},
  varLimit: number, gblShopName: text, Price: text,
  ThisItem: {Shelf: text, Copies: number},
  Mail: {Send(to: text, copies: number): boolean},
  Discount(price: number): number)";

Result Ask(const std::string& formula, const std::string& symbols = kShop, bool complete = true) {
  Request request;
  request.formula = formula;
  request.context.complete = complete;
  EXPECT_TRUE(AddSymbols(symbols, &request.context.symbols).ok());
  Result result = Repair(Pack("powerfx"), request).value();
  EXPECT_EQ(BrokenPromise(Pack("powerfx"), request, result), "");
  return result;
}

TEST(Binder, MendsChoicesAndRenamedNames) {
  constexpr char kApp[] = R"(
    Stage: enum{Open, Shut}, Jobs: [State: Stage, CrewID: number], job: {State: Stage, Kind: {Value: text}},
    =: text)";
  for (const auto& [broken, fixed] : {
           std::pair(R"(Patch(Jobs, First(Jobs), {State: {Value: "Shut"}}).CrewID)",
                     "Patch(Jobs, First(Jobs), {State: Stage.Shut}).CrewID"),
           {R"(If(true, "none", job.Kind))", R"(If(true, "none", job.Kind.Value))"},
           {"First(Jobs).CrewNumber", "First(Jobs).CrewID"},
       }) {
    const Result result = Ask(broken, kApp);
    ASSERT_FALSE(result.candidates.empty()) << broken;
    EXPECT_EQ(result.candidates[0].formula, fixed);
  }
  const Result chosen =
      Ask(R"(Patch(Jobs, First(Jobs), {State: If(true, "Open", "Shut")}).CrewID)", kApp);
  EXPECT_NE(chosen.outcome, Outcome::kValid);
  for (const Candidate& each : chosen.candidates)
    EXPECT_THAT(each.formula, testing::HasSubstr("If("));
}

TEST(Binder, LeavesValidFormulasAlone) {
  for (const char* formula : {
           "Filter(Books, Price > varLimit)",
           "Filter(Books, Title = [@Price])",
           "ForAll(Books As b, With({Price: b.Price}, Price * 2))",
           "First(ForAll(Books, {Net: Price / 2})).Net + 1",
           "Sum(AddColumns(Books, Twice, Price * 2), Twice)",
           "First(RenameColumns(Books, Title, Name)).Name",
           "ForAll(GroupBy(Books, Title, Rest), Sum(Rest, Price))",
           R"(Concat(Split(gblShopName, " "), Left(Value, 1)))",
           R"x(Match(txtFind.Text, "(?<year>\d+)").year)x",
           R"(Patch(Books, Defaults(Books), {Genre: ddGenre.Selected, Cover: Binding.Soft}))",
           "Filter(Books, Cover = Binding.Hard)",
           "Set(varNew, 1); varNew + 1",
           "UpdateContext({locOpen: true}); !locOpen",
           "Self.Width + Parent.Width + txtFind.Height",
           R"(Mail.Send("a", Discount(2)))",
           "Filter(Books, Price > 1, Id < 9)",
           "CountRows(Books.Title)",
           R"("n" & IfError({n: {deep: 1}}, {n: 2}).n)",
           "Value(First(ParseJSON(gblShopName)))",
           "Twice(n: Number): Number = n * Two; Two = 2;",
       }) {
    const Result result = Ask(formula);
    EXPECT_EQ(result.outcome, Outcome::kValid) << formula << ": " << result.diagnostics[0].message;
  }
}

TEST(Binder, MendsNamesAndTypes) {
  const std::pair<const char*, const char*> kCases[] = {
      {R"(Filter(Books, Genre = "Crime"))", R"(Filter(Books, Genre.Value = "Crime"))"},
      {R"(Filter(Books, Cover = "Hard"))", "Filter(Books, Cover = Binding.Hard)"},
      {"Filter(Books, Cover = Soft)", "Filter(Books, Cover = Binding.Soft)"},
      {"Filter(Books, Genre = ddGenre.Selected)",
       "Filter(Books, Genre.Value = ddGenre.Selected.Value)"},
      {R"("Genre: " & ddGenre)", R"("Genre: " & ddGenre.Selected.Value)"},
      {"Upper(txtFind)", "Upper(txtFind.Text)"},
      {"sldMost.Text * 2", "sldMost.Value * 2"},
      {"ddGenre.Value", "ddGenre.Selected.Value"},
      {"book.Title.Value", "book.Title"},
      {"First(Books).Titel", "First(Books).Title"},
      {R"(Patch(Books, book, {Genre: "Crime"}))",
       R"(Patch(Books, book, {Genre: {Value: "Crime"}}))"},
      {"Patch(Books, book, {Price: txtFind.Text})",
       "Patch(Books, book, {Price: Value(txtFind.Text)})"},
      {"Patch(Books, book, {Prise: 2})", "Patch(Books, book, {Price: 2})"},
      {"Patch(Books, Filter(Books, Id = 1), {Price: 2})",
       "Patch(Books, First(Filter(Books, Id = 1)), {Price: 2})"},
      {"CountRows(First(Books))", "CountRows(Books)"},
      {"Filter(Books, Books.Price > 2)", "Filter(Books, Price > 2)"},
      {"Filter(Books As b, Id > 2)", "Filter(Books As b, b.Id > 2)"},
      {"Filter(Books As b, ThisRecord.Id > 2)", "Filter(Books As b, b.Id > 2)"},
      {"Filter(Books, ThisItem.Id > 2)", "Filter(Books, ThisRecord.Id > 2)"},
      {"Shelf & Copies & Shelf", "ThisItem.Shelf & ThisItem.Copies & ThisItem.Shelf"},
      {"Limit + 1", "varLimit + 1"},
      {"Upper(varShopName)", "Upper(gblShopName)"},
      {"DateAdd(Today(), 1, Months)", "DateAdd(Today(), 1, TimeUnit.Months)"},
      {"If(varLimit > 1, Red, Color.Blue)", "If(varLimit > 1, Color.Red, Color.Blue)"},
      {"Sort(Books, Id, Order.Descending)", "Sort(Books, Id, SortOrder.Descending)"},
      {R"(ColorFade("Red", 0.5))", "ColorFade(Color.Red, 0.5)"},
      {"Filter(Books, Title = 'Emma')", R"(Filter(Books, Title = "Emma"))"},
      {R"(Search(Books, "a", "Title"))", R"(Search(Books, "a", Title))"},
      {R"(Concat(Split(gblShopName, " "), Upper(Result)))",
       R"(Concat(Split(gblShopName, " "), Upper(Value)))"},
      {R"(Filter(Books, Genre = "Crime")", R"(Filter(Books, Genre.Value = "Crime"))"},
      {"Filter(Books, Price > 2", "Filter(Books, Price > 2)"},
  };
  for (const auto& [broken, fixed] : kCases) {
    const Result result = Ask(broken);
    ASSERT_FALSE(result.candidates.empty()) << broken;
    EXPECT_EQ(result.candidates[0].formula, fixed);
  }
}

TEST(Binder, InventsNoCallOfAnUnknownMember) {
  EXPECT_EQ(Ask("book.Nope").outcome, Outcome::kNoRepair);
}

TEST(Binder, ReportsEachFaultOnce) {
  EXPECT_THAT(
      Ask(R"(If(book.Genre = "a", Len(First(Shelves).Name), Mail.Send("b")))").diagnostics,
      ElementsAre(
          testing::Field(
              &Diagnostic::message,
              "book.Genre is a choice, and cannot be compared with text. Use book.Genre.Value"),
          testing::Field(&Diagnostic::code, "unknown-name"),
          testing::Field(&Diagnostic::message, "Mail.Send takes 2 arguments")));
}

TEST(Binder, WithAPartialContextRefusesOnlyWhatIsAlwaysWrong) {
  for (const char* formula : {"First(Books).Pages", "Other.Name", "Filter(Books, varLimit > Pages)",
                              R"(ShowColumns(Books, "Title"))", "Sort(Books, Id, Descending)",
                              R"(First(Split(a, ",")).Result)", "Upper(txtFind)"}) {
    EXPECT_EQ(Ask(formula, kShop, false).outcome, Outcome::kValid) << formula;
  }
  for (const char* formula : {"{a: 1}.b", "CountRows(3)", R"(Len(a) > "2")", "book.Title.Value"}) {
    EXPECT_NE(Ask(formula, kShop, false).outcome, Outcome::kValid) << formula;
  }
}

TEST(Binder, KnowsWhatThePropertyWants) {
  EXPECT_EQ(Ask("pet", "pet: {Value: text}, =: text").candidates.at(0).formula, "pet.Value");
  EXPECT_EQ(Ask("View", "=: DisplayMode").candidates.at(0).formula, "DisplayMode.View");

  Request request;
  request.formula = "Set(open, true)";
  request.context.side_effects = false;
  EXPECT_EQ(Repair(Pack("powerfx"), request)->diagnostics.at(0).code, "side-effect");
}

TEST(Binder, TakesDisplayNamesAndMainProperties) {
  Request request;
  request.context = {{{.name = "cr1_pet", .type = "text", .display_name = "Pet name"},
                      {.name = "box", .type = "control", .main_property = "Text"},
                      {.name = "Text", .type = "text", .owner = 1}},
                     true};
  request.formula = "cr1_pet & 'Pet name' & box";
  EXPECT_EQ(Repair(Pack("powerfx"), request)->outcome, Outcome::kValid);
  request.formula = "Len(PetName)";
  EXPECT_EQ(Repair(Pack("powerfx"), request)->candidates.at(0).formula, "Len('Pet name')");
}

TEST(Binder, KeepsNestedUnionsSmall) {
  std::string formula = "x";
  for (int i = 0; i < 22; ++i) {
    formula = absl::StrCat("With({x: If(a, AddColumns(x, b", i, ", 1), AddColumns(x, c", i,
                           ", 1))}, ", formula, ")");
  }
  EXPECT_EQ(Ask(formula, "a: boolean, x: [Id: number]").outcome, Outcome::kValid);
}

}  // namespace
}  // namespace lastmile
