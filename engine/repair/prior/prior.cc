#include "engine/repair/prior/prior.h"

#include <algorithm>
#include <bitset>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"
#include "lastmile/pack/v1/pack.pb.h"

namespace lastmile {
namespace {

template <typename Named>
std::vector<uint64_t> HashNames(const std::vector<Named>& list, uint64_t seed) {
  std::vector<uint64_t> hashes;
  hashes.reserve(list.size());
  for (const Named& item : list) hashes.push_back(HashText(item.name, seed));
  return hashes;
}

// Of a terminal, a context or a word that training never saw.
constexpr auto kUnseenCost = static_cast<uint8_t>(kUnseenTerminalNats * kPriorUnitsPerNat);

// Patterns further back than this many tokens are forgotten, which keeps time linear.
constexpr size_t kMemory = 96;

}  // namespace

PriorContexts::PriorContexts(const Language& language)
    : language_(language),
      types_(HashNames(language.types, 1)),
      operators_(HashNames(language.operators, 2)),
      parameters_(HashNames(language.parameters, 3)) {}

// Counts are taken in the usual form. Were another form's top level unseen, and so dear at every
// token, a repair could gain without limit by moving it all into a bracket.
uint64_t PriorContexts::ScopeOf(const Frame& frame) const {
  const auto& rules = language_.automaton.rules;
  return rules[rules[frame.scope].starts ? language_.forms[0].start : frame.scope].hash;
}

uint64_t PriorContexts::PlaceInCall(const Names& names, const Frame& frame) const {
  // Far into a list only the argument's parity still tells anything.
  constexpr uint32_t kExactArguments = 6;
  const uint32_t argument =
      frame.argument < kExactArguments ? frame.argument : kExactArguments + frame.argument % 2;
  return language_.word_hashes[names.function(frame.function).word] + argument;
}

PriorContexts::ForTerminal PriorContexts::OfTerminal(const Names& names, const Frame& frame) const {
  const Function& function = names.function(frame.function);
  const uint32_t count = frame.argument + 1U;
  const uint64_t room = (count >= function.min_arguments ? 1 : 0) +
                        (count < function.max_arguments ? 2 : 0) +
                        (frame.function == kNoFunction ? 4 : 0);
  const uint64_t callee = std::min(frame.callee, kFirstBuiltIn);
  ForTerminal keys;
  keys[0] = MixHash(ScopeOf(frame), language_.word_hashes[frame.previous]);
  keys[1] = MixHash(keys[0], types_[frame.operand] + operators_[frame.loosest_operator] +
                                 3 * operators_[frame.last_operator] + callee);
  keys[2] = MixHash(keys[1], parameters_[function.ParameterAt(frame.argument)] + room);
  keys[3] = MixHash(keys[2], PlaceInCall(names, frame));
  return keys;
}

PriorContexts::ForWord PriorContexts::OfWord(const Names& names, const Frame& frame,
                                             Terminal terminal) const {
  ForWord keys;
  keys[0] = MixHash(4, language_.word_hashes[terminal]);
  keys[1] = MixHash(keys[0], ScopeOf(frame) + language_.word_hashes[frame.previous]);
  keys[2] = MixHash(keys[1], PlaceInCall(names, frame));
  return keys;
}

Prior::Prior(const Language& language) : contexts_(language), rows_(language.terminals.size()) {}

absl::StatusOr<std::shared_ptr<const Prior>> Prior::Parse(const Language& language,
                                                          const std::string& bytes) {
  pack::v1::Prior stored;
  if (!stored.ParseFromString(bytes) || stored.format_version() == 0) {
    return absl::InvalidArgumentError("this is not a prior, or it is damaged");
  }
  if (stored.format_version() > kPriorFormatVersion) {
    return absl::InvalidArgumentError(
        absl::StrCat("prior format ", stored.format_version(), " needs a newer lastmile"));
  }
  const size_t stored_width = stored.terminals_size();
  const size_t row_count = stored.contexts_size();
  if (stored_width == 0 || stored.terminal_costs().size() != stored_width * row_count ||
      stored.word_costs().size() != static_cast<size_t>(stored.words_size())) {
    return absl::InvalidArgumentError("the prior is cut short or damaged");
  }

  auto prior = std::make_shared<Prior>(language);
  const size_t width = language.terminals.size();
  prior->rows_.assign((row_count + 1) * width, kUnseenCost);
  for (size_t terminal = 0; terminal < width; ++terminal) {
    const size_t column = absl::c_find(stored.terminals(), language.terminals[terminal].name) -
                          stored.terminals().begin();
    for (size_t row = 0; row < row_count && column < stored_width; ++row)
      prior->rows_[(row + 1) * width + terminal] =
          stored.terminal_costs()[row * stored_width + column];
  }
  prior->row_offsets_.reserve(row_count);
  for (const uint64_t key : stored.contexts()) {
    prior->row_offsets_.emplace(key, (prior->row_offsets_.size() + 1) * width);
  }
  prior->word_costs_.reserve(stored.words_size());
  for (int i = 0; i < stored.words_size(); ++i) {
    prior->word_costs_.emplace(stored.words(i), stored.word_costs()[i]);
  }
  return prior;
}

Prior::Row Prior::Terminals(const PriorContexts::ForTerminal& keys) const {
  // The table is seldom in the cache, so its misses had better overlap.
  for (const uint64_t key : keys) row_offsets_.prefetch(key);
  for (size_t level = keys.size(); level-- > 0;) {
    const auto found = row_offsets_.find(keys[level]);
    if (found != row_offsets_.end()) return Row(&rows_[found->second]);
  }
  return Row(rows_.data());
}

float Prior::WordCost(const Names& names, const Frame& frame, const Token& token) const {
  if (!contexts_.HasWords(token.terminal) || word_costs_.empty()) return 0;
  const PriorContexts::ForWord keys = contexts_.OfWord(names, frame, token.terminal);
  for (const uint64_t key : keys) word_costs_.prefetch(contexts_.WordIn(key, token.word));
  uint32_t backing_off = 0;
  uint32_t own = kUnseenCost;
  for (size_t level = keys.size(); level-- > 0;) {
    const auto word = word_costs_.find(contexts_.WordIn(keys[level], token.word));
    if (word != word_costs_.end()) {
      own = word->second;
      break;
    }
    const auto context = word_costs_.find(keys[level]);
    if (context != word_costs_.end()) backing_off += context->second;
  }
  return std::min(static_cast<float>(backing_off + own) / kPriorUnitsPerNat, kMostWordNats);
}

float HiddenSymbolCost(const Language& language, const Source& source, const Token& token) {
  const float each = language.terminals[token.terminal].hidden_symbol_cost;
  if (each == 0) return 0;
  float cost = 0;
  for (const char c : token.span.In(source.shadow)) {
    const std::vector<Terminal>& literals =
        language.forms[0].lexicon->literals[static_cast<uint8_t>(c)];
    if (literals.empty()) continue;
    const Terminal shortest = literals.back();
    const TerminalInfo& info = language.terminals[shortest];
    if (info.nesting != 0 || shortest == language.syntax.list) {
      cost += each;
    } else if (info.insert_cost > 0) {
      cost += kHiddenOperatorShare * each;
    }
  }
  return cost;
}

LocalPrior::LocalPrior(const Setting& setting)
    : prior_(*setting.language().prior), names_(setting.names()) {
  const std::vector<std::string>& own = setting.request().context.nearby_formulas;
  size_t bytes = 0;
  for (const std::string& text : own.empty() ? setting.names().context().nearby_formulas : own) {
    bytes += text.size() + 1;
    if (bytes > kNearbyBytes) break;
    const Formula formula(setting, IsUtf8(text) ? text : "");
    for (size_t i = 0; formula.valid() && i < formula.tokens.size(); ++i) {
      const Frame& frame = formula.frames[i];
      const uint64_t place =
          MixHash(prior_.contexts().OfTerminal(names_, frame).back(), frame.argument);
      nearby_[place] += kNearbyWeight;
      nearby_[MixHash(place, formula.tokens[i].terminal)] += kNearbyWeight;
    }
  }
}

LocalPrior::Place LocalPrior::FindPlace(const Frame& frame) const {
  const PriorContexts::ForTerminal keys = prior_.contexts().OfTerminal(names_, frame);
  return {prior_.Terminals(keys), keys.back()};
}

float LocalPrior::Surprise(const Formula& formula, bool adapt) const {
  const Language& language = formula.language();
  std::vector<uint32_t> contexts;
  contexts.reserve(formula.tokens.size());
  std::bitset<256> met;  // By a context's last byte. Most contexts come once.
  float nats = 0;
  for (size_t i = 0; i < formula.tokens.size(); ++i) {
    const Token& token = formula.tokens[i];
    const Frame& frame = formula.frames[i];
    const auto [terminals, exact] = PlaceOf(frame);
    float cost = terminals[token.terminal];
    const auto context = static_cast<uint32_t>(exact);
    const bool may_repeat = adapt && met[context % met.size()];
    met[context % met.size()] = true;
    float seen = 0;
    float agreed = 0;
    for (size_t j = i > kMemory ? i - kMemory : 0; may_repeat && j < i; ++j) {
      if (contexts[j] != context) continue;
      ++seen;
      if (formula.tokens[j].terminal == token.terminal) ++agreed;
    }
    contexts.push_back(context);
    if (adapt && !nearby_.empty()) {
      const auto count = [&](uint64_t key) { return nearby_.contains(key) ? nearby_.at(key) : 0; };
      const uint64_t place = MixHash(exact, frame.argument);
      seen += count(place);
      agreed += count(MixHash(place, token.terminal));
    }
    if (seen > 0)
      cost = -std::log((agreed + kCorpusWeight * std::exp(-cost)) / (seen + kCorpusWeight));
    nats += cost + WordCost(frame, token) + HiddenSymbolCost(language, formula.source, token);
  }
  return nats;
}

}  // namespace lastmile
