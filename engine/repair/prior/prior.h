// How surprising each token is, given the parser's state: counts with Witten-Bell back-off.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "engine/semantics/formula.h"

namespace lastmile {

inline constexpr uint32_t kPriorFormatVersion = 1;
inline constexpr float kPriorUnitsPerNat = 16;

// What the prior conditions on. Keys hash names, not ids, so a prior stays good when its pack gains
// a token or a function. Each list of contexts runs from the most general to the most exact.
class PriorContexts {
 public:
  using ForTerminal = std::array<uint64_t, 4>;
  using ForWord = std::array<uint64_t, 3>;

  explicit PriorContexts(const Language& language);

  // The scope and the previous terminal; then the expression so far; then the kind
  // of argument and whether the call may end or go on; then the very function.
  ForTerminal OfTerminal(const Names& names, const Frame& frame) const;
  // The terminal; then the scope and the previous terminal; then the function.
  ForWord OfWord(const Names& names, const Frame& frame, Terminal terminal) const;

  // All that each of those reads, packed. Equal digests give equal contexts.
  using Digest = std::array<uint64_t, 2>;
  static Digest DigestForTerminal(const Frame& frame) {
    return {CallAndScopeOf(frame), uint64_t{frame.operand} | frame.loosest_operator << 8 |
                                       frame.last_operator << 16 |
                                       std::min(frame.callee, kFirstBuiltIn) << 24};
  }
  static Digest DigestForWord(const Frame& frame, const Token& token) {
    return {CallAndScopeOf(frame), uint64_t{token.word} << 8 | token.terminal};
  }

  uint64_t WordIn(uint64_t context, Word word) const {
    return MixHash(context, language_.word_hashes[word]);
  }
  // Whether tokens of this terminal come in more than one word.
  bool HasWords(Terminal terminal) const {
    return terminal == language_.syntax.name || !language_.terminals[terminal].words.empty();
  }

 private:
  // Never zero.
  static uint64_t CallAndScopeOf(const Frame& frame) {
    return uint64_t{1} << 48 | uint64_t{frame.previous} << 40 | uint64_t{frame.scope} << 32 |
           uint64_t{frame.argument} << 16 | frame.function;
  }
  uint64_t ScopeOf(const Frame& frame) const;
  uint64_t PlaceInCall(const Names& names, const Frame& frame) const;

  const Language& language_;
  std::vector<uint64_t> types_;
  std::vector<uint64_t> operators_;
  std::vector<uint64_t> parameters_;
};

// Immutable. All costs are in nats.
class Prior {
 public:
  // The smoothing is done in training, so one look-up prices every terminal.
  class Row {
   public:
    Row() = default;
    explicit Row(const uint8_t* costs) : costs_(costs) {}
    float operator[](Terminal terminal) const {
      return static_cast<float>(costs_[terminal]) / kPriorUnitsPerNat;
    }

   private:
    const uint8_t* costs_ = nullptr;
  };

  // With no counts, every token costs nothing. The language must outlive the prior.
  explicit Prior(const Language& language);
  static absl::StatusOr<std::shared_ptr<const Prior>> Parse(const Language& language,
                                                            const std::string& bytes);

  const PriorContexts& contexts() const { return contexts_; }

  Row Terminals(const PriorContexts::ForTerminal& keys) const;
  Row Terminals(const Names& names, const Frame& frame) const {
    return Terminals(contexts_.OfTerminal(names, frame));
  }
  // Of the token's word, given its terminal.
  float WordCost(const Names& names, const Frame& frame, const Token& token) const;

 private:
  struct KeyHash {
    size_t operator()(uint64_t key) const { return key; }
  };

  PriorContexts contexts_;
  absl::flat_hash_map<uint64_t, uint32_t, KeyHash> row_offsets_;
  std::vector<uint8_t> rows_;  // The first serves a context that was never seen.
  absl::flat_hash_map<uint64_t, uint8_t, KeyHash> word_costs_;
};

// The cost of the brackets and separators that a token, such as a string, holds.
float HiddenSymbolCost(const Language& language, const Source& source, const Token& token);

// The prior as one request sees it: what the author has done nearby is likelier. For one thread at
// a time. The setting must outlive it.
class LocalPrior {
 public:
  struct Place {
    Prior::Row terminals = {};
    uint64_t context = 0;  // The most exact.
  };

  // Counts the context's nearby formulas.
  explicit LocalPrior(const Setting& setting);

  // The cost of a valid formula, in nats. With `adapt`, what the formula and its neighbours have
  // already done in a context becomes likelier there.
  float Surprise(const Formula& formula, bool adapt = true) const;

  // These two are the language's prior as it stands, with nothing nearby counted in.
  Place PlaceOf(const Frame& frame) const {
    return places_.Get(PriorContexts::DigestForTerminal(frame), [&] { return FindPlace(frame); });
  }
  float WordCost(const Frame& frame, const Token& token) const {
    if (!prior_.contexts().HasWords(token.terminal)) return 0;
    return words_.Get(PriorContexts::DigestForWord(frame, token),
                      [&] { return prior_.WordCost(names_, frame, token); });
  }

 private:
  // A search and its candidates come to the same few places again and again. A newer entry takes
  // an older one's slot.
  template <typename Value>
  class Memo {
   public:
    template <typename Make>
    Value Get(const PriorContexts::Digest& digest, Make make) {
      Slot& slot = slots_[MixHash(digest[0], digest[1] << 24) >> (64 - kBits)];
      if (slot.digest[0] != digest[0] || slot.digest[1] != digest[1]) slot = {digest, make()};
      return slot.value;
    }

   private:
    static constexpr int kBits = 7;
    struct Slot {
      PriorContexts::Digest digest;  // No real one is all zeros.
      Value value;
    };
    std::array<Slot, 1 << kBits> slots_ = {};
  };

  Place FindPlace(const Frame& frame) const;

  const Prior& prior_;
  const Names& names_;
  mutable Memo<Place> places_;
  mutable Memo<float> words_;
  // How often they had each of the prior's contexts, and each terminal in one.
  absl::flat_hash_map<uint64_t, float> nearby_;
};

}  // namespace lastmile
