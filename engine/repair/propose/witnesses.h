// What a formula's other tokens, its context and its language say of a word that a repair would
// make.
#pragma once

#include <optional>

#include "absl/container/flat_hash_map.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// The strongest first.
enum class Support : uint8_t {
  kKnown,    // The language, the context or the formula has this very word.
  kKindred,  // The formula has one of its pattern: Label2 for Label1, or C2:C9 for B2:B9.
  kNone,
};

// The formula must outlive it.
class Witnesses {
 public:
  explicit Witnesses(const Formula& formula) : formula_(formula) {}

  // The tokens that touch `typed`, from which the word is made, do not count.
  Support Of(absl::string_view word, Span typed) const;
  // As Of, but only tells whether it is kKnown, and is far quicker.
  bool Knows(absl::string_view word, Span typed) const;

 private:
  const Formula& formula_;
  // The first and the last place of each word. Made on first need.
  mutable std::optional<absl::flat_hash_map<std::string, std::pair<Span, Span>>> places_;
};

}  // namespace lastmile
