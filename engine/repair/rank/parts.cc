#include "engine/repair/rank/parts.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/repair/rank/facts.h"
#include "engine/repair/rank/features.h"

namespace lastmile {
namespace {

// Candidates that differ in more are other readings of a long formula, which costs tell apart.
constexpr size_t kMostParts = 400;

// Weights of format 1 were trained on this many.
constexpr size_t kMostRankedByTokens = 4;

RankerInput DescribeByTokens(const Formula& typed, absl::Span<const Found> rivals) {
  RankerInput input{DescribeCandidates(Task::kRank, typed, rivals.subspan(0, kMostRankedByTokens)),
                    {}};
  for (uint32_t row = 0; row < input.rows.size(); ++row) input.rows_of.push_back({row});
  return input;
}

RankerInput DescribeByParts(const Formula& typed, absl::Span<const Found> rivals) {
  double least_cost = rivals[0].candidate.cost;
  float least_prior = rivals[0].prior_score;
  for (const Found& rival : rivals) {
    least_cost = std::min(least_cost, rival.candidate.cost);
    least_prior = std::min(least_prior, rival.prior_score);
  }

  struct Tally {
    Part part;
    std::array<uint32_t, kMostRanked> counts = {};  // By candidate.
  };
  std::vector<Tally> tallies;
  absl::flat_hash_map<uint64_t, uint32_t> by_hash;
  std::vector<Part> parts;
  parts.reserve(typed.tokens.size() + 4);
  tallies.reserve(3 * parts.capacity());
  by_hash.reserve(tallies.capacity());
  for (size_t i = 0; i < rivals.size(); ++i) {
    parts.assign(1, DescribeStanding(rivals[i], least_cost, least_prior));
    DescribeEdits(typed, rivals[i], &parts);
    DescribeNodes(rivals[i].formula, &parts);
    for (const Part& part : parts) {
      const auto [known, is_new] = by_hash.try_emplace(
          HashText({reinterpret_cast<const char*>(part.data()), sizeof(Part)}), tallies.size());
      if (is_new) tallies.push_back({part});
      ++tallies[known->second].counts[i];
    }
  }

  RankerInput input{{}, std::vector<std::vector<uint32_t>>(rivals.size())};
  for (const Tally& tally : tallies) {
    const auto [least, most] =
        std::minmax_element(tally.counts.begin(), tally.counts.begin() + rivals.size());
    if (*least == *most) continue;
    if (input.rows.size() == kMostParts) return {};
    for (size_t i = 0; i < rivals.size(); ++i)
      input.rows_of[i].insert(input.rows_of[i].end(), tally.counts[i] - *least, input.rows.size());
    input.rows.push_back(RowOfPart(tally.part));
  }
  return input;
}

}  // namespace

size_t CountRivals(const std::vector<Found>& found, float margin) {
  size_t count = 0;
  while (count < std::min(found.size(), kMostRanked) &&
         found[count].score <= found[0].score + margin)
    ++count;
  return count;
}

RankerInput DescribeRivals(Task ranker, const Formula& typed, absl::Span<const Found> rivals) {
  if (rivals.size() < 2) return {};
  return ranker == Task::kRank ? DescribeByTokens(typed, rivals) : DescribeByParts(typed, rivals);
}

}  // namespace lastmile
