// Strategies for names that have a doubt.
#pragma once

#include "engine/repair/propose/strategy.h"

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

// Splits a word that starts with a function's name, where the bracket between them was lost.
class OpenCall final : public Strategy {
 public:
  absl::string_view message() const override { return "Open the call with a bracket"; }
  std::vector<Proposal> Correct(Workspace& workspace, RuleId rule, const Source& source,
                                const Token& token) const override;
};

// Writes full-width letters and digits as ASCII, but for those in names that exist or of sheets.
class NarrowWords final : public Strategy {
 public:
  absl::string_view message() const override { return "Use half-width letters and digits"; }
  bool is_reading() const override { return true; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
};

// Puts every built-in and keyword in its proper case, as one reading.
class FixLetterCase final : public Strategy {
 public:
  absl::string_view message() const override { return "Write built-in names in their own case"; }
  bool is_reading() const override { return true; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
};

}  // namespace lastmile
