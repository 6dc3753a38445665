// Makes one slip in the characters of a valid formula, as a hand would.
//
// Unlike MistakeMaker it knows nothing of what the pack can repair, and so is fit to judge the
// pack.
#pragma once

#include <optional>
#include <string>

#include "trials/mistakes.h"

namespace lastmile {

struct Slip {
  const char* kind;
  std::string formula;  // It may still be valid.
};

// Nothing if the formula has no place for the kind of slip that was drawn. The formula's separators
// must be those of en-US.
std::optional<Slip> MakeSlip(const Language& language, const Formula& valid, Random& random);

}  // namespace lastmile
