// Fills: formulas that are one another copied down or across. A workbook has too many formulas to
// give each to the engine, so these go by the text, which need not parse.
#pragma once

#include <string>
#include <vector>

#include "engine/syntax/area.h"
#include "engine/text/edit.h"

namespace lastmile {

struct Offset {
  int64_t rows = 0;
  int64_t columns = 0;
};

// Equal for formulas that are one another filled down or across.
uint64_t HashShape(absl::string_view formula, uint32_t row, uint32_t column);

// What a fill would take for a reference.
struct WrittenArea {
  Span span;
  Area area;
};
std::vector<WrittenArea> AreasIn(absl::string_view formula);

// Nothing if it would leave the sheet.
std::optional<Area> Shifted(Area area, Offset by);
std::optional<std::string> Shifted(absl::string_view formula, Offset by);

}  // namespace lastmile
