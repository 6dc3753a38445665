// Runs tests/cases. "[language locale] Title" starts a section. A line is "typed => best
// repair", "typed ~> one of the best five", or a formula that must be left alone.
#include <gtest/gtest.h>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/pack/language.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

void RunCase(const Language& language, const std::string& locale, const std::string& line) {
  Request request;
  request.locale = locale;
  std::string arrow;
  std::string wanted;
  if (!RE2::FullMatch(line, "(.*) (=>|~>) (.*)", &request.formula, &arrow, &wanted))
    request.formula = line;
  const Result result = Repair(language, request).value();
  EXPECT_EQ(BrokenPromise(language, request, result), "");
  const std::string best = result.candidates.empty() ? "" : result.candidates[0].formula;
  if (arrow.empty()) {
    EXPECT_TRUE(result.outcome == Outcome::kValid) << line << " gave " << best;
  } else if (arrow == "=>") {
    EXPECT_TRUE(best == wanted) << line << " gave " << best;
  } else {
    EXPECT_TRUE(
        absl::c_any_of(result.candidates, [&](const Candidate& c) { return c.formula == wanted; }))
        << line << " gave " << best;
  }
}

TEST(Cases, GiveTheirRepairs) {
  size_t count = 0;
  for (const auto& file : std::filesystem::directory_iterator(SourcePath("tests/cases"))) {
    const std::string text = ReadText(file.path()).value();
    std::string language;
    std::string locale;
    for (const absl::string_view view : SplitLines(text)) {
      const std::string line(view);
      if (line.empty() || line[0] == '#' ||
          RE2::FullMatch(line, R"(\[([a-z]+) ?([\w-]*)\] .*)", &language, &locale))
        continue;
      RunCase(Pack(language), locale, line);
      ++count;
    }
  }
  EXPECT_GT(count, 150);
}

TEST(Cases, EvenTheRarestFunctionIsOfferedForItsMisspelling) {
  constexpr size_t kShortestName = 5;
  for (const char* id : {"excel", "powerfx", "sheets"}) {
    const Language& language = Pack(id);
    for (size_t i = kFirstBuiltIn; i < language.functions.size(); ++i) {
      const Function& function = language.functions[i];
      if (function.name.size() < kShortestName) continue;
      const std::string call =
          "(" + absl::StrJoin(std::vector<std::string>(function.min_arguments, "x"), ",") + ")";
      RunCase(language, "", absl::StrCat(function.name, "q", call, " ~> ", function.name, call));
    }
  }
}

}  // namespace
}  // namespace lastmile
