// Makes one slip in the characters of a formula, as a hand would.
//
// Unlike MistakeMaker it knows nothing of what the pack can repair, and so is fit to judge the
// pack's rules. The ranker practises on these slips, so they flatter it.
#pragma once

#include <optional>
#include <string>

#include "trials/mistakes.h"

namespace lastmile {

struct Slip {
  const char* kind;
  std::string formula;  // It may still be valid.
  Edits edits;
};

// Nothing if the formula has no place for the kind of slip that was drawn. The formula's separators
// must be those of en-US. If `again` is given, the slip is of its kind.
std::optional<Slip> MakeSlip(const Language& language, const Formula& formula, Random& random,
                             const Slip* again = nullptr);

}  // namespace lastmile
