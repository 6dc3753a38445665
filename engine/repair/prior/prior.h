// How surprising each token is, given the parser's state: counts with Witten-Bell back-off.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "engine/repair/prior/contexts.h"

namespace lastmile {

// Immutable. All costs are in nats.
class Prior {
 public:
  // The smoothing is done in training, so one look-up prices every terminal.
  class Row {
   public:
    explicit Row(const uint8_t* costs) : costs_(costs) {}
    float operator[](Terminal terminal) const {
      return static_cast<float>(costs_[terminal]) / kPriorUnitsPerNat;
    }

   private:
    const uint8_t* costs_;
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

}  // namespace lastmile
