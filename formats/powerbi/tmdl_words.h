// Finds misspelt properties and data types in TMDL, and names that lack their quotes.
#pragma once

#include <vector>

#include "formats/powerbi/tmdl_scanner.h"

namespace lastmile {

// Adds them to the document's problems.
void CheckTmdlWords(const std::vector<TmdlEntry>& entries, ModelFile* document);

}  // namespace lastmile
