// The sorts of repair that need code rather than a pattern. A pack switches them on by name.
#pragma once

#include <vector>

#include "absl/strings/string_view.h"
#include "engine/semantics/workspace.h"

namespace lastmile {

struct Proposal {
  Edits edits;
  float cost = 0;
  // A reading is priced once, and does not count against the cost cap.
  bool is_reading = false;
  // The text without these edits is not worth searching.
  bool certain = false;
  bool guess = false;
  const Rewrite* rewrite = nullptr;  // If it is a pack's pattern.
  float credit = 0;                  // As Rewrite::credit.
};

// What a slip costs that has been made `earlier` times before. A habit is priced about once.
float RepeatedCost(float cost, size_t earlier);

// Whether the edits get the parse past `offset`, which is in the text before them.
bool ParsesPast(Workspace& workspace, const Analysis& analysis, const Edits& edits, size_t offset);

// Strategies keep no state. To add one, derive from this class and list it in strategy.cc.
class Strategy {
 public:
  virtual ~Strategy() = default;

  // What its edits tell the author, unless they say something more exact.
  virtual absl::string_view message() const = 0;

  // Other versions of a whole formula that is not valid. Each is then searched.
  virtual std::vector<Proposal> Propose(Workspace& /*workspace*/, RuleId /*rule*/,
                                        const Analysis& /*analysis*/) const {
    return {};
  }
  // Whether Propose is also given the versions that it made itself.
  virtual bool repeats() const { return false; }
  // Whether it only respells the whole formula.
  virtual bool is_reading() const { return false; }

  // Other versions of a token that has a doubt, or of a word before a closer that nothing opens.
  // Each becomes an edge of the lattice.
  virtual std::vector<Proposal> Correct(Workspace& /*workspace*/, RuleId /*rule*/,
                                        const Source& /*source*/, const Token& /*token*/) const {
    return {};
  }
};

// Null for an unknown name.
const Strategy* FindStrategy(absl::string_view name);

}  // namespace lastmile
