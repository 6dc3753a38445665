// The paper's theorem, for both searches, on seeded mistakes and on all short token strings.
#include <gtest/gtest.h>

#include <set>

#include "absl/strings/str_join.h"
#include "engine/repair/search/queue.h"
#include "engine/syntax/meaning.h"
#include "tests/support/packs.h"
#include "trials/mistakes.h"

namespace lastmile {
namespace {

class Promise : public testing::TestWithParam<std::tuple<const char*, Preset>> {
 protected:
  const Language& language() { return Pack(std::get<0>(GetParam())); }

  Result Check(const std::string& formula, const std::string& locale = "") {
    Request request;
    request.formula = formula;
    request.locale = locale;
    request.preset = std::get<1>(GetParam());
    request.max_states = 20'000;
    Result result = Repair(language(), request).value();
    EXPECT_EQ(BrokenPromise(language(), request, result), "") << formula;
    return result;
  }
};

TEST_P(Promise, HoldsOnMistakesAndMostAreMended) {
  constexpr int kTries = 300;
  const Request plain;
  const Setting setting(language(), plain);
  const MistakeMaker maker(language());
  const std::vector<std::string> formulas = ValidFormulas(language());
  Random random(7);
  int mended = 0;
  for (int i = 0; i < kTries; ++i) {
    const std::optional<Mistake> mistake =
        maker.Break(Formula(setting, formulas[i % formulas.size()]), random);
    if (!mistake) continue;
    EXPECT_FALSE(mistake->broken.valid());
    mended += Check(mistake->broken.source.text).outcome == Outcome::kRepaired ? 1 : 0;
  }
  EXPECT_GT(mended, kTries * 3 / 4);
}

TEST_P(Promise, HoldsOnNoise) {
  const std::vector<std::string> pieces = {
      "(", ")", ",", ";", "{", "}", "[", "]", "\"",   "'",   "IF(", "If(", "SUMME(", "A1", "1",
      ".", ":", " ", "=", "!", "é", "😀", "“", "&lt;", "$\"", "x",   "//",  "\n",     "1,5"};
  Random random(11);
  for (int i = 0; i < 300; ++i) {
    std::string formula;
    for (uint64_t count = random() % 12; count > 0; --count)
      formula += pieces[random() % pieces.size()];
    Check(formula, i % 3 == 0 ? "de-DE" : "");
  }
}

INSTANTIATE_TEST_SUITE_P(All, Promise,
                         testing::Combine(testing::Values("excel", "powerfx", "sheets", "recipe"),
                                          testing::Values(Preset::kDefault, Preset::kPaper)));

using Tokens = std::vector<std::string>;

struct Mark {
  const char* text;
  double insert;
  double remove;
};

// All differ, so that the fewest edits are not always the cheapest.
constexpr Mark kMarks[] = {{"(", 1.1, 1.4}, {")", 1, 1.2}, {",", 1.3, 1.15}};
constexpr double kTooDear = 2.9;  // For any three edits.

struct Cheapest {
  double cost = kTooDear;
  uint64_t meaning = 0;
  size_t tokens = 0;
};

// Tries every insertion and deletion, the cheapest text first.
Cheapest BruteForce(const Setting& setting, const Tokens& typed) {
  std::set<std::pair<double, Tokens>> waiting = {{0, typed}};
  while (!waiting.empty() && waiting.begin()->first < kTooDear) {
    const auto [cost, tokens] = waiting.extract(waiting.begin()).value();
    const Formula formula(setting, absl::StrJoin(tokens, " "));
    if (formula.valid()) return {cost, HashMeaning(formula), formula.tokens.size()};
    for (ptrdiff_t at = 0; cost + 1 < kTooDear && at <= std::ssize(tokens); ++at) {
      for (const Mark& mark : kMarks) {
        Tokens edited = tokens;
        edited.insert(edited.begin() + at, mark.text);
        waiting.emplace(cost + mark.insert, edited);
        if (at == std::ssize(tokens) || tokens[at] != mark.text) continue;
        edited.erase(edited.begin() + at, edited.begin() + at + 2);
        waiting.emplace(cost + mark.remove, edited);
      }
    }
  }
  return {};
}

// The search prices a separator's second slip as a habit, which brute force knows nothing of.
bool RepeatsSeparator(const std::string& typed, const Candidate& candidate) {
  return absl::c_count_if(candidate.edits, [&](const Edit& edit) {
           return edit.replacement == "," || edit.span.In(typed) == ",";
         }) > 1;
}

TEST(DefaultSearch, FindsTheCheapestRepairThatBruteForceFinds) {
  const ScratchFolder folder;
  std::filesystem::copy(SourcePath("examples/languages/recipe"), folder.path() / "recipe");
  folder.Write("even/language.textproto", R"pb(
    format_version: 1
    id: "even"
    extends: "recipe"
    without: [ "and", "spelling" ]
    unreliable { terminal: "(" insert: 1.1 remove: 1.4 }
    unreliable { terminal: ")" insert: 1 remove: 1.2 }
    unreliable { terminal: "," insert: 1.3 remove: 1.15 })pb");
  const auto language = LoadLanguage(folder.path() / "even").value();
  const Request request;
  const Setting setting(*language, request);
  const Tokens alphabet = {"scale", "1", "(", ")", ",", "+"};
  // Each number, read in base 6 with digits from 1, is a string of up to five tokens.
  int compared = 0;
  for (size_t number = 1; number <= 9330; number += number < 1554 ? 1 : 7) {
    Tokens tokens;
    for (size_t rest = number; rest > 0; rest = (rest - 1) / alphabet.size())
      tokens.push_back(alphabet[(rest - 1) % alphabet.size()]);
    const Formula typed(setting, absl::StrJoin(tokens, " "));
    if (typed.valid()) continue;
    const Cheapest least = BruteForce(setting, tokens);
    Budget budget(request, language->limits.max_states);
    bool is_found = least.cost == kTooDear;
    for (const Found& found : Search(budget, LocalPrior(setting), typed, kMaxCandidates)) {
      const double cost = found.candidate.cost;
      EXPECT_TRUE(cost > least.cost - 1e-6 || RepeatsSeparator(typed.source.text, found.candidate))
          << typed.source.text;
      // One that says the same without spare brackets takes the cheapest one's place.
      is_found |= cost < least.cost + 1e-6 || (HashMeaning(found.formula) == least.meaning &&
                                               found.formula.tokens.size() < least.tokens);
    }
    EXPECT_TRUE(is_found) << typed.source.text;
    compared += least.cost < kTooDear ? 1 : 0;
  }
  EXPECT_GT(compared, 200);
}

}  // namespace
}  // namespace lastmile
