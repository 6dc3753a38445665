// What those who read and write files ask of a formula, beside its repairs.
#pragma once

#include "engine/repair.h"
#include "engine/stored/arrays.h"

namespace lastmile {

// Of all the defined names in the request's context, for the next to share.
NameExtents NameExtentsOf(const Language& language, const Request& request);

// Of a valid formula. Any other has no need.
ArrayUse ArraysOf(const Language& language, const Request& request, const NameExtents& names);

// The edits that make it what its author sees. None if the grammar refuses it.
Edits ScreenEditsOf(const Language& language, const Request& request);

}  // namespace lastmile
