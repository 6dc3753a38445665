// Runs a preset's search over every draft of a formula, and checks what it finds.
#pragma once

#include <vector>

#include "engine/repair/propose/drafts.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// Both give distinct candidates, best first. They may give more than `count`, as the
// ranker can still change the order.
std::vector<Found> SearchWithBeam(Workspace& workspace, const Analysis& typed,
                                  const std::vector<Draft>& drafts, size_t count);
// `suspects` are offsets of tokens in the formula as typed.
std::vector<Found> SearchAsPaper(Workspace& workspace, const Analysis& typed,
                                 const std::vector<Draft>& drafts, size_t count,
                                 const std::vector<uint32_t>& suspects);

}  // namespace lastmile
