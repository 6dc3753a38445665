// The default search: one queue of texts, the cheapest first. A fault of syntax goes to the beam, a
// fault of meaning to its fixer, and a valid text is a candidate. While no repair is plain, a text
// with one of two mistakes mended joins the queue.
#pragma once

#include <vector>

#include "engine/budget.h"
#include "engine/repair/prior/prior.h"
#include "engine/repair/search/found.h"

namespace lastmile {

// Distinct candidates, best first. There may be more than `count`, as the ranker can still change
// the order.
std::vector<Found> Search(Budget& budget, const LocalPrior& prior, const Formula& typed,
                          size_t count);

}  // namespace lastmile
