#include "formats/fills.h"

#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

constexpr std::array<bool, 256> kWordBytes = [] {
  std::array<bool, 256> bytes = {};
  for (int c = 0; c < 256; ++c) {
    bytes[c] = ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9') || c == '_' ||
               c == '.' || c == '$' || c == '\\' || c >= 0x80;
  }
  return bytes;
}();

inline bool IsWordByte(char c) { return kWordBytes[static_cast<uint8_t>(c)]; }

uint32_t EndOfWord(absl::string_view text, uint32_t at) {
  while (at < text.size() && IsWordByte(text[at])) ++at;
  return at;
}

// Of the word, the quoted text or the square brackets that start at `at`, or else of its one byte.
uint32_t EndOfPiece(absl::string_view text, uint32_t at) {
  const char first = text[at];
  if (IsWordByte(first)) return EndOfWord(text, at);
  if (first == '"' || first == '\'') {
    while (at < text.size() && text[at] == first)
      at = std::min(text.find(first, at + 1), text.size() - 1) + 1;
    return at;
  }
  for (int depth = 0; at < text.size();) {
    if (text[at] == '\'')
      ++at;
    else
      depth += text[at] == '[' ? 1 : text[at] == ']' ? -1 : 0;
    ++at;
    if (depth <= 0) break;
  }
  return std::min<size_t>(at, text.size());
}

// Calls `take` with each piece of the formula, and its area if it is a reference.
template <typename Take>
void Scan(absl::string_view text, Take take) {
  const auto area_at = [&](Span span) -> std::optional<Area> {
    const char next = span.end < text.size() ? text[span.end] : ' ';
    if (next == '(' || next == '!' || next == '[') return std::nullopt;
    const std::optional<Area> area = Area::Parse(span.In(text));
    if (!area || std::max(area->first.column, area->last.column) > Area::kLastColumn)
      return std::nullopt;
    return std::max(area->first.row, area->last.row) > Area::kLastRow ? std::nullopt : area;
  };
  for (Span span; span.end < text.size();) {
    span = {span.end, EndOfPiece(text, span.end)};
    std::optional<Area> area;
    if (IsWordByte(text[span.start])) {
      if (span.end < text.size() && text[span.end] == ':') {
        const Span range = {span.start, EndOfWord(text, span.end + 1)};
        area = area_at(range);
        if (area) span = range;
      }
      if (!area) area = area_at(span);
    }
    take(span, area);
  }
}

bool Shift(Offset by, Corner* corner) {
  const auto move = [](uint32_t* place, bool fixed, int64_t distance, uint32_t last) {
    if (fixed || *place == 0) return true;
    const int64_t moved = *place + distance;
    *place = static_cast<uint32_t>(moved);
    return moved >= 1 && moved <= last;
  };
  return move(&corner->row, corner->fixed_row, by.rows, Area::kLastRow) &&
         move(&corner->column, corner->fixed_column, by.columns, Area::kLastColumn);
}

}  // namespace

void ShapeHasher::Shape::Take(absl::string_view own, uint32_t own_row, uint32_t column) {
  const auto relative = [](uint32_t place, bool fixed, uint32_t from) -> uint64_t {
    return fixed || place == 0 ? (uint64_t{1} << 32) + place : place - from;
  };
  const auto add = [&](const Corner& corner, uint32_t end) {
    hash = MixHash(MixHash(hash, relative(corner.row, corner.fixed_row, row)),
                   relative(corner.column, corner.fixed_column, column));
    uint32_t start = end;
    while (start > 0 && absl::ascii_isdigit(own[start - 1])) --start;
    if (corner.row != 0 && !corner.fixed_row) moving.push_back({{start, end}, corner.row});
  };
  formula.assign(own.data(), own.size());
  row = own_row;
  moving.clear();
  hash = 0;
  uint32_t hashed = 0;
  Scan(own, [&](Span span, const std::optional<Area>& area) {
    if (!area) return;
    hash = HashText(Span{hashed, span.start}.In(own), hash);
    hashed = span.end;
    if (area->is_range) add(area->first, own.find(':', span.start));
    add(area->last, span.end);
    hash = MixHash(hash, area->is_range ? 1 : 0);
  });
  hash = HashText(own.substr(hashed), hash);
}

bool ShapeHasher::Shape::IsFilledTo(absl::string_view other, uint32_t other_row) const {
  if (formula.empty()) return false;
  uint32_t matched = 0;
  for (const MovingRow& each : moving) {
    const int64_t moved = int64_t{each.row} + other_row - row;
    if (moved < 1 || moved > Area::kLastRow ||
        !absl::ConsumePrefix(&other, Span{matched, each.digits.start}.In(formula)) ||
        !absl::ConsumePrefix(&other, absl::AlphaNum(moved).Piece()))
      return false;
    matched = each.digits.end;
  }
  return other == absl::string_view(formula).substr(matched);
}

uint64_t ShapeHasher::Hash(absl::string_view formula, uint32_t row, uint32_t column) {
  Shape beyond;
  if (column <= Area::kLastColumn && column >= by_column_.size()) by_column_.resize(column + 1);
  Shape& last = column < by_column_.size() ? by_column_[column] : beyond;
  if (!last.IsFilledTo(formula, row)) last.Take(formula, row, column);
  return last.hash;
}

std::vector<WrittenArea> AreasIn(absl::string_view formula) {
  std::vector<WrittenArea> areas;
  Scan(formula, [&](Span span, const std::optional<Area>& area) {
    if (area) areas.push_back({span, *area});
  });
  return areas;
}

std::optional<Area> Shifted(Area area, Offset by) {
  if (Shift(by, &area.first) && Shift(by, &area.last)) return area;
  return std::nullopt;
}

std::optional<std::string> Shifted(absl::string_view formula, Offset by) {
  std::string text;
  bool fits = true;
  Scan(formula, [&](Span span, const std::optional<Area>& area) {
    const std::optional<Area> moved = area ? Shifted(*area, by) : std::nullopt;
    fits = fits && moved.has_value() == area.has_value();
    absl::StrAppend(&text, moved ? moved->Text() : std::string(span.In(formula)));
  });
  return fits ? std::optional(text) : std::nullopt;
}

}  // namespace lastmile
