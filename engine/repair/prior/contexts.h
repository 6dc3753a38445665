// What the prior conditions on. Keys hash names, not ids, so a prior stays good when
// its pack gains a token or a function.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/syntax/parser.h"

namespace lastmile {

inline constexpr uint32_t kPriorFormatVersion = 1;
inline constexpr float kPriorUnitsPerNat = 16;

// Each list of contexts runs from the most general to the most exact.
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

  uint64_t WordIn(uint64_t context, Word word) const {
    return MixHash(context, language_.word_hashes[word]);
  }
  // Whether tokens of this terminal come in more than one word.
  bool HasWords(Terminal terminal) const {
    return terminal == language_.syntax.name || !language_.terminals[terminal].words.empty();
  }

 private:
  uint64_t ScopeOf(const Frame& frame) const;
  uint64_t PlaceInCall(const Names& names, const Frame& frame) const;

  const Language& language_;
  std::vector<uint64_t> types_;
  std::vector<uint64_t> operators_;
  std::vector<uint64_t> parameters_;
};

}  // namespace lastmile
