// The versions of a formula that a search may start from.
#pragma once

#include <deque>
#include <vector>

#include "engine/budget.h"
#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"

namespace lastmile {

struct Draft {
  float cost() const { return reading_cost + edit_cost; }

  Formula formula;
  Edits edits = {};        // From the formula as typed.
  float reading_cost = 0;  // Outside the cost cap.
  float edit_cost = 0;     // Within it.
  bool guess = false;
  std::vector<const Rewrite*> rewrites = {};  // Those that it has paid for.
};

// Distinct, and few, as each may cost a search of its own. A draft stays where it is.
class Drafts {
 public:
  // The formula as typed, and its readings. The budget must outlive them.
  Drafts(Budget& budget, const Formula& typed);

  size_t size() const { return drafts_.size(); }
  const Draft& operator[](size_t index) const { return drafts_[index]; }

  // Null if the text is there already at no greater cost, if it costs too much, or if there is no
  // room.
  const Draft* Add(const Draft& parent, const Proposal& proposal);

 private:
  Budget& budget_;
  std::deque<Draft> drafts_;
};

// For the faults of meaning, or of arity, of a formula that is not valid: the paper's T-Typing.
// And for slips inside a word, which a search by tokens cannot see.
Proposals ProposeForMeaning(Budget& budget, const Formula& formula);

}  // namespace lastmile
