// Turns a path's changes into edits to the text.
#pragma once

#include "engine/repair/search/path.h"

namespace lastmile {

// Everything that the path does not change stays as the author typed it.
Edits Render(const Lattice& lattice, const Path& path);

}  // namespace lastmile
