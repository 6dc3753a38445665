#include "engine/syntax/limit_watch.h"

namespace lastmile {

Fault LimitWatch::Enter(uint8_t rule, const Token& token) {
  const bool is_call = language_.automaton.rules[rule].scope == Scope::kCall;
  const uint32_t calls = (levels_.empty() ? 0 : levels_.back().calls) + (is_call ? 1 : 0);
  levels_.push_back({rule, token.span.start, calls});
  const Limits& limits = language_.limits;
  const bool too_deep = (limits.call_nesting != 0 && calls > limits.call_nesting) ||
                        (limits.bracket_nesting != 0 && levels_.size() > limits.bracket_nesting);
  return too_deep ? Fault::kTooDeep : Fault::kNone;
}

Fault LimitWatch::EndRow() {
  Level& level = levels_.back();
  const uint32_t length = std::exchange(level.items, 0) + 1;
  const uint32_t earlier = std::exchange(level.row_length, length);
  return earlier != 0 && earlier != length ? Fault::kRaggedRows : Fault::kNone;
}

Fault LimitWatch::Follow(const Move& move, const Token& token) {
  if (move.kind == Move::kEnter) return Enter(move.argument, token);
  if (levels_.empty()) return Fault::kNone;
  if (move.kind == Move::kLeave) {
    const Fault fault = levels_.back().row_length != 0 ? EndRow() : Fault::kNone;
    levels_.pop_back();
    return fault;
  }
  if (move.role == Role::kRow) return EndRow();
  if (move.role == Role::kSeparator) ++levels_.back().items;
  if (move.role == Role::kLabel && language_.automaton.rules[levels_.back().rule].distinct) {
    const uint64_t key =
        MixHash(HashText(NameOf(language_, source_, token).name), levels_.back().start);
    if (!labels_.insert(key).second) return Fault::kRepeatedLabel;
  }
  return Fault::kNone;
}

}  // namespace lastmile
