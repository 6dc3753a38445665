// Rectangles of a grid, written with letters for columns and numbers for rows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace lastmile {

struct Corner {
  // Both count from 1. Zero means that it is left out, as a whole column's rows are.
  uint32_t column = 0;
  uint32_t row = 0;
  bool fixed_column = false;
  bool fixed_row = false;

  std::string Text() const;
};

struct Area {
  static constexpr uint32_t kLastRow = 1'048'576;
  static constexpr uint32_t kLastColumn = 16'384;

  // "B2", "$B$2:C9", "B:C" or "2:9".
  static std::optional<Area> Parse(absl::string_view text);

  uint32_t rows() const;
  uint32_t columns() const;
  bool Overlaps(const Area& other) const;
  std::string Text() const;

  Corner first;
  Corner last;
  bool is_range = false;
};

// "Sheet!B2", as a formula would write it.
std::string PlaceOf(const std::string& sheet, absl::string_view cells);

}  // namespace lastmile
