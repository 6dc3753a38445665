// Breaks valid formulas as people do, knowing only the pack.
#pragma once

#include <optional>
#include <random>
#include <vector>

#include "engine/semantics/formula.h"

namespace lastmile {

using Random = std::mt19937_64;

struct Mistake {
  Formula broken;
  std::vector<uint32_t> places;  // Offsets in the broken text.
};

// Of twenty broken formulas, fifteen have one mistake, four have two and one has three.
int DrawCountOfMistakes(Random& random);

// The cheaper a pack makes a repair, the more often its mistake is made. Immutable.
class MistakeMaker {
 public:
  explicit MistakeMaker(const Language& language);

  // One to three mistakes. Nothing if a few tries all left the formula valid.
  std::optional<Mistake> Break(const Formula& valid, Random& random) const;

 private:
  struct Mutation {
    enum Kind : uint8_t { kDrop, kDropAtEnd, kAdd, kAddAtEnd, kMove, kConfuse, kSwap, kUndo };

    Kind kind;
    Terminal terminal = kEnd;
    Terminal typed = kEnd;
    const Rewrite* rewrite = nullptr;
  };

  void Offer(const Mutation& mutation, float cost);
  // Empty if the formula has no place for the mutation.
  Edits Make(const Formula& formula, const Mutation& mutation, Random& random) const;

  const Language& language_;
  std::vector<Mutation> mutations_;
  std::vector<double> cumulative_weights_;
};

}  // namespace lastmile
