// Thins out the runners-up that say nothing new.
#pragma once

#include <vector>

#include "engine/repair/search/found.h"

namespace lastmile {

// Whether `edits` are all of `fewer`, and more.
bool Includes(const Edits& edits, const Edits& fewer);

// Drops each candidate that is another with further edits, or that means what a better one
// means and takes more tokens to say it. Two that mean the same become the one with fewer edits,
// with the odds of both. The candidates must be in order.
void DropNoise(const Setting& setting, std::vector<Found>* found);

}  // namespace lastmile
