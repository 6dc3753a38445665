#include "engine/repair/prior/local_prior.h"

#include <cmath>

#include "engine/repair/prior/prior.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// Patterns further back than this many tokens are forgotten, which keeps time linear.
constexpr size_t kMemory = 96;

}  // namespace

LocalPrior::LocalPrior(const Setting& setting) {
  const std::vector<std::string>& own = setting.request().context.nearby_formulas;
  const PriorContexts& contexts = setting.language().prior->contexts();
  size_t bytes = 0;
  for (const std::string& text : own.empty() ? setting.names().context().nearby_formulas : own) {
    bytes += text.size() + 1;
    if (bytes > kNearbyBytes) break;
    const Formula formula(setting, IsUtf8(text) ? text : "");
    for (size_t i = 0; formula.valid() && i < formula.tokens.size(); ++i) {
      const Frame& frame = formula.frames[i];
      const uint64_t place =
          MixHash(contexts.OfTerminal(setting.names(), frame).back(), frame.argument);
      nearby_[place] += kNearbyWeight;
      nearby_[MixHash(place, formula.tokens[i].terminal)] += kNearbyWeight;
    }
  }
}

float LocalPrior::Surprise(const Formula& formula, bool adapt) const {
  const Language& language = formula.language();
  const Prior& prior = *language.prior;
  std::vector<uint32_t> contexts;
  contexts.reserve(formula.tokens.size());
  float nats = 0;
  for (size_t i = 0; i < formula.tokens.size(); ++i) {
    const Token& token = formula.tokens[i];
    const Frame& frame = formula.frames[i];
    const PriorContexts::ForTerminal keys = prior.contexts().OfTerminal(formula.names(), frame);
    float cost = prior.Terminals(keys)[token.terminal];
    const auto context = static_cast<uint32_t>(keys.back());
    float seen = 0;
    float agreed = 0;
    for (size_t j = i > kMemory ? i - kMemory : 0; adapt && j < i; ++j) {
      if (contexts[j] != context) continue;
      ++seen;
      if (formula.tokens[j].terminal == token.terminal) ++agreed;
    }
    contexts.push_back(context);
    if (adapt && !nearby_.empty()) {
      const auto count = [&](uint64_t key) { return nearby_.contains(key) ? nearby_.at(key) : 0; };
      const uint64_t place = MixHash(keys.back(), frame.argument);
      seen += count(place);
      agreed += count(MixHash(place, token.terminal));
    }
    if (seen > 0)
      cost = -std::log((agreed + kCorpusWeight * std::exp(-cost)) / (seen + kCorpusWeight));
    nats += cost + prior.WordCost(formula.names(), frame, token) +
            HiddenSymbolCost(language, formula.source, token);
  }
  return nats;
}

}  // namespace lastmile
