// Translates a formula that was written in another locale.
#pragma once

#include "engine/repair/propose/strategy.h"

namespace lastmile {

// Proposes the formula with the request's function names, and with each other
// convention of separators read as the request's. Strings are never changed.
class Translate final : public Strategy {
 public:
  absl::string_view message() const override { return "Write it as this locale does"; }
  bool is_reading() const override { return true; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
};

}  // namespace lastmile
