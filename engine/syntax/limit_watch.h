// Faults that a parser's state has no room for: a product's limits, and the shape of a whole
// record or array.
#pragma once

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "engine/syntax/parser.h"

namespace lastmile {

// Follows one parse. Both must outlive it.
class LimitWatch {
 public:
  LimitWatch(const Language& language, const Source& source)
      : language_(language), source_(source) {}

  // Takes each event in turn, with its token. Most mean nothing here.
  Fault See(const Move& move, const Token& token) {
    const bool matters = move.kind != Move::kShift || move.role == Role::kSeparator ||
                         move.role == Role::kRow || move.role == Role::kLabel;
    return matters ? Follow(move, token) : Fault::kNone;
  }

 private:
  struct Level {
    uint8_t rule;
    uint32_t start;  // An offset, which tells it from every other.
    uint32_t calls;  // How many calls it is, or is inside.
    uint32_t items = 0;
    uint32_t row_length = 0;
  };

  Fault Follow(const Move& move, const Token& token);
  Fault Enter(uint8_t rule, const Token& token);
  Fault EndRow();

  const Language& language_;
  const Source& source_;
  absl::InlinedVector<Level, 12> levels_;
  absl::flat_hash_set<uint64_t> labels_;
};

}  // namespace lastmile
