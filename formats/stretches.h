// Problems in the stretches of a text file that are no formula, such as a key or a name.
#pragma once

#include <string>

#include "formats/document.h"
#include "formats/text_file.h"

namespace lastmile {

// "line:column"
std::string PlaceOf(Position position);

// An error. Its fixes are new texts for all the stretch.
Problem ProblemInStretch(const TextFile& file, Span stretch, const char* code, Wording message);

// As part of a Rewrite: adds the edit that `mend` has for the stretch, if it has one.
void OfferStretch(const TextFile& file, Span stretch, Document::Mend mend, Edits* edits);

}  // namespace lastmile
