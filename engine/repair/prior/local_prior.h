// The prior as one request sees it: what the author has done nearby is likelier.
#pragma once

#include "absl/container/flat_hash_map.h"
#include "engine/semantics/formula.h"

namespace lastmile {

class LocalPrior {
 public:
  // Counts the context's nearby formulas.
  explicit LocalPrior(const Setting& setting);

  // The cost of a valid formula, in nats. With `adapt`, what the formula and its neighbours have
  // already done in a context becomes likelier there.
  float Surprise(const Formula& formula, bool adapt = true) const;

 private:
  // How often they had each of the prior's contexts, and each terminal in one.
  absl::flat_hash_map<uint64_t, float> nearby_;
};

}  // namespace lastmile
