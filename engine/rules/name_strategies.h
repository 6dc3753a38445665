// Strategies for names that have a doubt.
#pragma once

#include "engine/rules/strategy.h"

namespace lastmile {

// Offers the corrections of one kind: the paper's T-Symbol.
class CorrectName final : public Strategy {
 public:
  explicit CorrectName(Correction::Kind kind) : kind_(kind) {}

  absl::string_view message() const override;
  std::vector<Proposal> Correct(Workspace& workspace, RuleId rule, const Source& source,
                                const Token& token) const override;

 private:
  Correction::Kind kind_;
};

// Puts every built-in and keyword in its proper case, as one reading.
class FixLetterCase final : public Strategy {
 public:
  absl::string_view message() const override { return "Write built-in names in their own case"; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
};

}  // namespace lastmile
