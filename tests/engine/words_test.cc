// Slips inside a word, where a context makes them faults. tests/cases/words.txt has the others.
#include <gtest/gtest.h>

#include "tests/support/packs.h"

namespace lastmile {
namespace {

Candidate BestAmongNames(const std::string& formula) {
  Request request;
  request.formula = formula;
  request.context.complete = true;
  request.context.symbols = {{"varFirst", Symbol::kVariable, "text"},
                             {"varLast", Symbol::kVariable, "text"},
                             {"Gallery1", Symbol::kVariable, "control"},
                             {"Selected", Symbol::kVariable, "record", 2},
                             {"Title", Symbol::kVariable, "text", 3}};
  return Repair(Pack("powerfx"), request).value().candidates.at(0);
}

TEST(Words, ArePartedWhereTheContextHasBoth) {
  EXPECT_EQ(BestAmongNames("Upper(Gallery1Selected.Title)").formula,
            "Upper(Gallery1.Selected.Title)");
  EXPECT_EQ(BestAmongNames("Upper(Gallery1.SelectedTitle)").formula,
            "Upper(Gallery1.Selected.Title)");
  EXPECT_EQ(BestAmongNames("Upper(varFirstvarLast)").formula, "Upper(varFirst&varLast)");
}

TEST(Words, AreNotRetypedUnasked) {
  for (const char* formula : {"Upper(varFirstvarLast)", "Upper(Gallery!.Selected.Title)"})
    EXPECT_FALSE(BestAmongNames(formula).safe) << formula;
}

}  // namespace
}  // namespace lastmile
