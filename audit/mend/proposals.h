// The changes that are worth running, where a sign was seen.
#pragma once

#include <string>
#include <vector>

#include "audit/signs/sign.h"
#include "audit/watch/survey.h"

namespace lastmile::audit {

struct Change {
  Edits edits;  // To the fill's text.
  Wording advice;
  // How likely it is to be what was meant, if it mends every cell. These are judgements. Only one
  // that the data points to reaches a half.
  double confidence;
  bool needs_array = false;
  bool only_hides = false;
};

// The signs are of one kind, from any cells of the probe's fill. It has just run in the first's.
std::vector<Change> ProposeChanges(const Probe& probe, absl::Span<const Sign> signs,
                                   Survey& survey);

}  // namespace lastmile::audit
