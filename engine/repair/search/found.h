// A repair that has been checked.
#pragma once

#include <vector>

#include "engine/pack/cost_model.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// A candidate that has passed a plain parse of its own text.
struct Found {
  Candidate candidate;
  Formula formula;
  uint64_t tokens_hash = 0;  // Equal for texts that differ only in white space.
  float edit_cost = 0;       // The part of its cost that the cap counts.
  float surprise = 0;        // In nats, under the prior.
  float prior_score = 0;     // The prior's part of the score.
  float lead_score = 0;      // What the search made of it.
  float score = 0;           // Less is better.
  float correction = 0;      // The ranker's part of it.
  Clues clues = {};
  bool is_free_of_findings = false;  // False too until its clues have been gathered.
  bool guess = false;                // It drops or invents something that only the author knows.
};

// How much the prior and the ranker count. Where only names and types are wrong, a context knows
// more.
float ShareOfStatistics(const Formula& typed);

uint64_t HashTokens(const Formula& formula);
void SortByScore(std::vector<Found>* found);

// Whether `edits` are all of `fewer`, and more.
bool Includes(const Edits& edits, const Edits& fewer);

// Drops each candidate that is another with further edits, or that means what a better one
// means and takes more tokens to say it. Two that mean the same become the one with fewer edits,
// with the odds of both. The candidates must be in order.
void DropNoise(const Setting& setting, std::vector<Found>* found);

}  // namespace lastmile
