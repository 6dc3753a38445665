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

class ShapeHasher {
 public:
  // Equal for formulas that are one another filled down or across. It is far quicker for one that
  // is its column's last one filled down.
  uint64_t Hash(absl::string_view formula, uint32_t row, uint32_t column);

 private:
  struct MovingRow {
    Span digits;
    uint32_t row;
  };
  struct Shape {
    void Take(absl::string_view own, uint32_t own_row, uint32_t column);
    bool IsFilledTo(absl::string_view other, uint32_t other_row) const;

    std::string formula;
    uint32_t row = 0;
    std::vector<MovingRow> moving;
    uint64_t hash = 0;
  };

  std::vector<Shape> by_column_;
};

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
