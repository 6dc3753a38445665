// Finds the objects and properties of a TMDL text by its indentation, and what is wrong with that.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/powerbi/model_file.h"
#include "formats/powerbi/tmdl_line.h"
#include "formats/text_file.h"

namespace lastmile {

struct TmdlEntry {
  TmdlLine line;
  std::optional<size_t> owner;   // An earlier entry.
  EmbeddedText expression = {};  // What follows "=".
  bool may_be_cut = false;
};

struct TmdlFault {
  Span span;  // Whole lines.
  Wording message;
  Severity severity = Severity::kError;
  std::optional<std::string> mended = {};
};

// A line that is wrongly indented is taken as it was most likely meant.
struct TmdlOutline {
  std::vector<TmdlEntry> entries;  // Without what cultures and perspectives hold.
  std::vector<TmdlFault> faults;
  bool lacks_some = false;  // A line could not be read at all.
};

TmdlOutline ScanTmdl(const TextFile& file);

}  // namespace lastmile
