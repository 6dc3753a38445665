// The paper's theorem, for both searches, on seeded mistakes and on all short token strings.
#include <gtest/gtest.h>

#include <set>

#include "absl/strings/str_join.h"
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

// Tries every insertion and deletion. Gives `most` + 1 if that many are not enough.
int FewestEdits(const Setting& setting, const Tokens& typed, int most) {
  std::set<Tokens> level = {typed};
  for (int edits = 0; edits <= most; ++edits) {
    std::set<Tokens> next;
    for (const Tokens& tokens : level) {
      if (Formula(setting, absl::StrJoin(tokens, " ")).valid()) return edits;
      for (ptrdiff_t at = 0; edits < most && at <= std::ssize(tokens); ++at) {
        for (const char* mark : {"(", ")", ","}) {
          Tokens edited = tokens;
          edited.insert(edited.begin() + at, mark);
          next.insert(edited);
          if (at == std::ssize(tokens) || tokens[at] != mark) continue;
          edited.erase(edited.begin() + at, edited.begin() + at + 2);
          next.insert(edited);
        }
      }
    }
    level = std::move(next);
  }
  return most + 1;
}

TEST(DefaultSearch, FindsTheCheapestRepairThatBruteForceFinds) {
  constexpr int kMostEdits = 2;
  const ScratchFolder folder;
  std::filesystem::copy(SourcePath("examples/languages/recipe"), folder.path() / "recipe");
  folder.Write("even/language.textproto", R"pb(
    format_version: 1
    id: "even"
    extends: "recipe"
    without: [ "and", "spelling" ]
    unreliable { terminal: ")" insert: 1 remove: 1 }
    unreliable { terminal: "(" insert: 1 remove: 1 })pb");
  const auto language = LoadLanguage(folder.path() / "even").value();
  Request request;
  request.max_candidates = kMaxCandidates;
  const Setting setting(*language, request);
  const Tokens alphabet = {"scale", "1", "(", ")", ",", "+"};
  // Each number, read in base 6 with digits from 1, is a string of up to five tokens.
  int compared = 0;
  for (size_t number = 1; number <= 9330; number += number < 1554 ? 1 : 7) {
    Tokens tokens;
    for (size_t rest = number; rest > 0; rest = (rest - 1) / alphabet.size())
      tokens.push_back(alphabet[(rest - 1) % alphabet.size()]);
    request.formula = absl::StrJoin(tokens, " ");
    const Result result = Repair(*language, request).value();
    size_t cheapest = result.outcome == Outcome::kValid ? 0 : kMostEdits + 1;
    for (const Candidate& candidate : result.candidates)
      cheapest = std::min(cheapest, candidate.edits.size());
    EXPECT_EQ(cheapest, FewestEdits(setting, tokens, kMostEdits)) << request.formula;
    compared += cheapest <= kMostEdits ? 1 : 0;
  }
  EXPECT_GT(compared, 200);
}

}  // namespace
}  // namespace lastmile
