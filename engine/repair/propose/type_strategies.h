// Strategies for a formula whose first fault is one of types: the paper's T-Typing.
#pragma once

#include "engine/repair/propose/strategy.h"

namespace lastmile {

// Wraps an operand near the fault in one of the pack's casts.
class CastOperand final : public Strategy {
 public:
  absl::string_view message() const override { return "Convert the value to the type needed here"; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
  bool repeats() const override { return true; }
};

// Gives a rule id and a cost to one way of mending the binder's faults, which engine/mending/ has.
class MendBinding final : public Strategy {
 public:
  explicit MendBinding(absl::string_view message) : message_(message) {}
  absl::string_view message() const override { return message_; }

 private:
  absl::string_view message_;
};

// Exchanges an argument of the wrong kind with another of the same call.
class SwapArguments final : public Strategy {
 public:
  absl::string_view message() const override { return "Put the arguments in the right order"; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
  bool repeats() const override { return true; }
};

}  // namespace lastmile
