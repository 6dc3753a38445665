// The changes to the data that are worth running, where a sign was seen.
#pragma once

#include <vector>

#include "audit/signs/sign.h"
#include "audit/watch/survey.h"

namespace lastmile::audit {

// A cell's value as it should have been typed.
struct Retyping {
  Place place;
  Value before;
  Value after;
};

// None unless the signs show that the data is at fault, and how.
std::vector<Retyping> ProposeRetypings(const calc::Calculation& calculation,
                                       absl::Span<const Sign> signs, Survey& survey);

}  // namespace lastmile::audit
