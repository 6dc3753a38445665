// Describes candidates to the ranker, the same way in training and in service.
//
// A candidate is a list of parts: the nodes of its tree, its edits, and what the search made of it.
// The ranker gives each part a cost. Parts that all candidates have cannot change their order, so
// it is shown only the few that differ, however long the formula.
#pragma once

#include <vector>

#include "absl/types/span.h"
#include "engine/model.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// What a ranker is asked. A candidate's correction is the sum of its rows' scores.
struct RankerInput {
  std::vector<Row> rows;
  std::vector<std::vector<uint32_t>> rows_of;  // By candidate.
};

// How many of the sorted candidates the ranker is shown: the leader, and those within `margin`.
inline constexpr size_t kMostRanked = 8;
size_t CountRivals(const std::vector<Found>& found, float margin);

// `ranker` is kWeigh or kRank. There are no rows if the candidates look all alike to it, or differ
// in more than is worth its time.
RankerInput DescribeRivals(Task ranker, const Formula& typed, absl::Span<const Found> rivals);

}  // namespace lastmile
