// Where cells are. Sheets count from 0, and rows and columns from 1.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>

#include "engine/syntax/area.h"

namespace lastmile::calc {

struct Place {
  bool exists() const { return row != 0; }
  bool operator==(const Place&) const = default;
  // As people read: by sheet, and then row by row.
  bool operator<(const Place& other) const {
    return std::tie(sheet, row, column) < std::tie(other.sheet, other.row, other.column);
  }

  uint16_t sheet = 0;
  uint16_t column = 0;
  uint32_t row = 0;
};

// Whether a formula could have it. Area::Parse also reads what lies past the edge, or lacks a part.
inline bool IsOnSheet(const Area& area) {
  const auto fits = [](uint32_t a, uint32_t b, uint32_t last) {
    return (a == 0) == (b == 0) && std::max(a, b) <= last;
  };
  return fits(area.first.row, area.last.row, Area::kLastRow) &&
         fits(area.first.column, area.last.column, Area::kLastColumn);
}

struct Rect {
  static Rect Of(Place cell) { return {cell.sheet, cell.column, cell.column, cell.row, cell.row}; }
  // Its corners may come in any order. A side that is left out runs from edge to edge.
  static Rect Of(uint16_t sheet, const Area& area) {
    const auto [left, right] = std::minmax(area.first.column, area.last.column);
    const auto [top, bottom] = std::minmax(area.first.row, area.last.row);
    return {sheet, static_cast<uint16_t>(std::max(left, 1U)),
            static_cast<uint16_t>(left == 0 ? Area::kLastColumn : right), std::max(top, 1U),
            top == 0 ? Area::kLastRow : bottom};
  }
  // Nothing if it would leave the sheet.
  static std::optional<Rect> At(uint16_t sheet, double top, double left, double rows,
                                double columns) {
    if (top < 1 || left < 1 || top + rows - 1 > Area::kLastRow ||
        left + columns - 1 > Area::kLastColumn)
      return std::nullopt;
    return Rect{sheet, static_cast<uint16_t>(left), static_cast<uint16_t>(left + columns - 1),
                static_cast<uint32_t>(top), static_cast<uint32_t>(top + rows - 1)};
  }

  uint32_t rows() const { return bottom - top + 1; }
  uint32_t columns() const { return right - left + 1; }
  uint64_t size() const { return uint64_t{rows()} * columns(); }
  bool is_cell() const { return top == bottom && left == right; }
  // What is learnt of so many columns is worth keeping.
  bool is_wide() const { return columns() > 64; }
  Place corner() const { return {sheet, left, top}; }
  Area area() const { return {{left, top}, {right, bottom}, !is_cell()}; }

  // A part of it, by offsets from its corner. The part must lie on the sheet.
  Rect Part(uint32_t row, uint32_t column, uint32_t height, uint32_t width) const {
    return {sheet, static_cast<uint16_t>(left + column),
            static_cast<uint16_t>(left + column + width - 1), top + row, top + row + height - 1};
  }
  std::optional<Rect> Overlap(const Rect& other) const {
    const Rect both = {sheet, std::max(left, other.left), std::min(right, other.right),
                       std::max(top, other.top), std::min(bottom, other.bottom)};
    if (sheet != other.sheet || both.left > both.right || both.top > both.bottom)
      return std::nullopt;
    return both;
  }
  // The least that holds both.
  Rect Around(const Rect& other) const {
    return {sheet, std::min(left, other.left), std::max(right, other.right),
            std::min(top, other.top), std::max(bottom, other.bottom)};
  }
  bool Holds(const Rect& other) const { return Overlap(other) == other; }
  bool operator==(const Rect&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Rect& cells) {
    return Hash::combine(std::move(hash), cells.sheet, cells.left, cells.right, cells.top,
                         cells.bottom);
  }

  uint16_t sheet = 0;
  uint16_t left = 0;
  uint16_t right = 0;
  uint32_t top = 0;
  uint32_t bottom = 0;
};

}  // namespace lastmile::calc
