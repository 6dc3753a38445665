// A change that might mend something, whoever thought of it. Nothing has verified it yet.
#pragma once

#include <vector>

#include "engine/pack/language.h"
#include "engine/tuning.h"

namespace lastmile {

struct Proposal {
  Edits edits;
  float cost = 0;
  bool guess = false;                // It drops or invents something that only the author knows.
  bool is_reading = false;           // It is priced once, and does not count against the cost cap.
  bool certain = false;              // The text without it is not worth searching.
  const Rewrite* rewrite = nullptr;  // If it is a pack's.
  float credit = 0;                  // As Rewrite::credit.
  uint32_t end = 0;                  // Of the text that a rule has matched.
  // A finding's fix is not ranked, and brings these along.
  double confidence = 0;
  bool safe = false;
};

using Proposals = std::vector<Proposal>;

// What a slip costs that has been made `earlier` times before. A habit is priced about once.
inline float RepeatedCost(float cost, size_t earlier) {
  return earlier == 0 ? cost : earlier == 1 ? kSecondSlipShare * cost : kHabitualSlipCost;
}

}  // namespace lastmile
