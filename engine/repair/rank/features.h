// Describes formulas to the models that read tokens, the same way in training and in service.
#pragma once

#include <vector>

#include "absl/types/span.h"
#include "engine/model.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// The tokens of a broken formula around the place where its parse failed.
struct LocatorInput {
  Row row;
  size_t first_token = 0;
};
LocatorInput DescribeBroken(const Formula& typed);

// A row for each candidate, for kRank or kCloze. A long formula is cut down to the
// tokens around the places where the candidates differ.
std::vector<Row> DescribeCandidates(Task task, const Formula& typed,
                                    absl::Span<const Found> candidates);

// The first tokens of a valid formula, for kCloze.
Row DescribeValid(const Formula& formula);

}  // namespace lastmile
