// What a request remembers from one text to the next must change nothing.
#include <gtest/gtest.h>

#include <random>

#include "absl/algorithm/container.h"
#include "engine/repair/prior/prior.h"
#include "engine/text/unicode.h"
#include "tests/support/packs.h"

namespace lastmile {
namespace {

// The formula with a byte or two replaced, lost or added.
std::string Mistyped(std::string text, std::mt19937& random) {
  constexpr absl::string_view kKeys = "()[]{}'\",;:.!$=<>&/* A1e";
  const size_t at = random() % (text.size() + 1);
  const size_t lost = random() % 3;
  const size_t key = random() % kKeys.size();
  return text.replace(at, lost, random() % 2, kKeys[key]);
}

TEST(Memory, GivesTheTokensOfAFreshSetting) {
  std::mt19937 random(1);
  const Request request;
  for (const char* id : {"excel", "powerfx", "sheets", "dax"}) {
    for (const std::string& valid : ValidFormulas(Pack(id))) {
      if (!IsAscii(valid)) continue;
      const Setting used(Pack(id), request);
      for (int i = 0; i < 8; ++i) {
        const std::string text = Mistyped(valid, random);
        const Setting fresh(Pack(id), request);
        const auto is_same = [](const Token& a, const Token& b) {
          return a.span == b.span && a.terminal == b.terminal && a.word == b.word;
        };
        EXPECT_TRUE(absl::c_equal(Parsed(used, text).tokens, Parsed(fresh, text).tokens, is_same))
            << text;
      }
    }
  }
}

TEST(Memory, GivesThePriorsOwnCosts) {
  const Request request;
  for (const char* id : {"excel", "powerfx", "sheets", "dax"}) {
    const Setting setting(Pack(id), request);
    const Prior& prior = *Pack(id).prior;
    const LocalPrior local(setting);
    for (const std::string& text : ValidFormulas(Pack(id))) {
      const Formula formula(setting, text);
      for (size_t i = 0; i < formula.frames.size(); ++i) {
        const Frame& frame = formula.frames[i];
        const Token& token = formula.tokens[i];
        const auto keys = prior.contexts().OfTerminal(setting.names(), frame);
        const LocalPrior::Place place = local.PlaceOf(frame);
        ASSERT_EQ(place.context, keys.back()) << text;
        ASSERT_EQ(place.terminals[token.terminal], prior.Terminals(keys)[token.terminal]) << text;
        ASSERT_EQ(local.WordCost(frame, token), prior.WordCost(setting.names(), frame, token))
            << text;
      }
    }
  }
}

}  // namespace
}  // namespace lastmile
