// Runs a preset's search over every draft of a formula, and checks what it finds.
#pragma once

#include <vector>

#include "engine/rules/drafts.h"

namespace lastmile {

// A candidate that has passed a plain parse of its own text.
struct Found {
  Candidate candidate;
  Analysis analysis;
  uint64_t tokens_hash = 0;      // Equal for texts that differ only in white space.
  uint64_t unlearned_edits = 0;  // A hash of those that no mistake in training calls for.
  float edit_cost = 0;           // The part of its cost that the cap counts.
  float surprise = 0;            // In nats, under the prior.
  float score = 0;               // Less is better.
};

// Both give distinct candidates, best first. They may give more than `count`, as the
// ranker can still change the order.
std::vector<Found> SearchWithBeam(Workspace& workspace, const Analysis& typed,
                                  const std::vector<Draft>& drafts, size_t count);
// `suspects` are offsets of tokens in the formula as typed.
std::vector<Found> SearchAsPaper(Workspace& workspace, const Analysis& typed,
                                 const std::vector<Draft>& drafts, size_t count,
                                 const std::vector<uint32_t>& suspects);

uint64_t HashTokens(const Analysis& analysis);
void SortByScore(std::vector<Found>* found);

}  // namespace lastmile
