#include "models/training/prior_builder.h"

#include <algorithm>
#include <cmath>

#include "lastmile/pack/v1/pack.pb.h"

namespace lastmile {
namespace {

// Rarer contexts add more to the file than to accuracy.
constexpr size_t kLeastOccurrences = 3;
// Formulas come in families of near copies, so counts overstate the evidence.
constexpr double kSmoothing = 3;
// Nothing that parses is less likely than this, or one oddity would outweigh any edit.
constexpr double kMostNats = 11;

char Quantize(double probability) {
  const double nats = std::clamp(-std::log(probability), 0.0, kMostNats);
  return static_cast<char>(static_cast<uint8_t>(std::lround(nats * kPriorUnitsPerNat)));
}

}  // namespace

template <size_t kLevels>
void PriorBuilder::Count(const std::array<uint64_t, kLevels>& keys, Word outcome, double weight,
                         std::array<Level, kLevels>* levels) {
  for (size_t level = 0; level < kLevels; ++level) {
    Counts& counts = (*levels)[level][keys[level]];
    counts.parent = level > 0 ? keys[level - 1] : 0;
    counts.total += weight;
    counts.outcomes[outcome] += weight;
    ++counts.occurrences;
  }
}

void PriorBuilder::Add(const Names& names, const Formula& formula, double weight) {
  for (size_t i = 0; i < formula.tokens.size(); ++i) {
    const Token& token = formula.tokens[i];
    const Frame& frame = formula.frames[i];
    Count(contexts_.OfTerminal(names, frame), token.terminal, weight, &terminals_);
    if (contexts_.HasWords(token.terminal)) {
      Count(contexts_.OfWord(names, frame, token.terminal), token.word, weight, &words_);
    }
  }
}

double PriorBuilder::BackOffShare(const Counts& counts) {
  const double variety = kSmoothing * static_cast<double>(counts.outcomes.size());
  return variety / (variety + counts.total);
}

template <size_t kLevels>
double PriorBuilder::Probability(const std::array<Level, kLevels>& levels, size_t level,
                                 uint64_t key, Word outcome, double base) {
  double probability = 0;
  double share = 1;
  for (size_t at = level + 1; at-- > 0;) {
    const Counts& counts = levels[at].at(key);
    const double passed_on = BackOffShare(counts);
    if (const auto seen = counts.outcomes.find(outcome); seen != counts.outcomes.end()) {
      probability += share * (1 - passed_on) * seen->second / counts.total;
    }
    share *= passed_on;
    key = counts.parent;
  }
  return probability + share * base;
}

std::string PriorBuilder::Serialize() const {
  pack::v1::Prior prior;
  prior.set_format_version(kPriorFormatVersion);
  for (const TerminalInfo& terminal : language_.terminals) prior.add_terminals(terminal.name);

  const double any_terminal = 1.0 / static_cast<double>(language_.terminals.size());
  for (size_t level = 0; level < terminals_.size(); ++level) {
    for (const auto& [key, counts] : terminals_[level]) {
      if (level > 0 && counts.occurrences < kLeastOccurrences) continue;
      prior.add_contexts(key);
      for (size_t terminal = 0; terminal < language_.terminals.size(); ++terminal) {
        prior.mutable_terminal_costs()->push_back(
            Quantize(Probability(terminals_, level, key, terminal, any_terminal)));
      }
    }
  }
  const auto add_word = [&prior](uint64_t key, double probability) {
    prior.add_words(key);
    prior.mutable_word_costs()->push_back(Quantize(probability));
  };
  const double any_word = 1.0 / static_cast<double>(language_.words.size());
  for (size_t level = 0; level < words_.size(); ++level) {
    for (const auto& [key, counts] : words_[level]) {
      if (level > 0 && counts.occurrences < kLeastOccurrences) continue;
      add_word(key, BackOffShare(counts));
      for (const auto& [word, count] : counts.outcomes) {
        add_word(contexts_.WordIn(key, word), Probability(words_, level, key, word, any_word));
      }
    }
  }
  return prior.SerializeAsString();
}

}  // namespace lastmile
