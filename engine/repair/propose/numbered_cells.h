// The strategy for cells that are written in R1C1 notation, in a form that has none.
#pragma once

#include "engine/repair/propose/strategy.h"

namespace lastmile {

// Only absolute cells, as the others depend on where the formula stands.
class LetterCells final : public Strategy {
 public:
  absl::string_view message() const override { return "Write the cell with its column's letter"; }
  std::vector<Proposal> Propose(Workspace& workspace, RuleId rule,
                                const Analysis& analysis) const override;
};

}  // namespace lastmile
