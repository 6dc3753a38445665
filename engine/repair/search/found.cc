#include "engine/repair/search/found.h"

#include "absl/algorithm/container.h"

namespace lastmile {

uint64_t HashTokens(const Formula& formula) {
  uint64_t hash = 0;
  for (const Token& token : formula.tokens)
    hash = HashText(token.span.In(formula.source.text), hash);
  return hash;
}

void SortByScore(std::vector<Found>* found) {
  absl::c_stable_sort(*found, [](const Found& a, const Found& b) { return a.score < b.score; });
}

}  // namespace lastmile
