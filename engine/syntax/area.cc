#include "engine/syntax/area.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr uint32_t kLetters = 26;
constexpr uint32_t kTooLarge = 100'000'000;

// It runs for every cell and reference of a workbook, so it calls nothing.
std::optional<Corner> TakeCorner(absl::string_view* rest) {
  const char* at = rest->begin();
  const auto next = [&] { return at == rest->end() ? 0U : static_cast<uint8_t>(*at); };
  const auto take_mark = [&] { return next() == '$' && ++at != nullptr; };
  Corner corner;
  const bool fixed = take_mark();
  for (uint32_t letter = 0; (letter = (next() | 0x20) - 'a') < kLetters; ++at) {
    corner.column = corner.column * kLetters + letter + 1;
    if (corner.column > kTooLarge) return std::nullopt;
  }
  corner.fixed_column = fixed && corner.column != 0;
  corner.fixed_row = corner.column == 0 ? fixed : take_mark();
  const bool has_row = next() - '0' < 10;
  for (; next() - '0' < 10; ++at) {
    corner.row = corner.row * 10 + next() - '0';
    if (corner.row > kTooLarge) return std::nullopt;
  }
  if (corner.row == 0 && (has_row || corner.column == 0)) return std::nullopt;
  rest->remove_prefix(at - rest->begin());
  return corner;
}

// A side that is left out runs to the sheet's edge.
uint32_t Extent(uint32_t a, uint32_t b, uint32_t edge) {
  if (a != 0 && b != 0) return std::max(a, b) - std::min(a, b) + 1;
  return edge + 1 - std::clamp(std::max(a, b), 1U, edge);
}

}  // namespace

std::string Corner::Text() const {
  std::string text;
  for (uint32_t rest = column; rest > 0; rest = (rest - 1) / kLetters)
    text += static_cast<char>('A' + (rest - 1) % kLetters);
  if (fixed_column) text += '$';
  std::reverse(text.begin(), text.end());
  if (row != 0) absl::StrAppend(&text, fixed_row ? "$" : "", row);
  return text;
}

std::optional<Area> Area::Parse(absl::string_view text) {
  const std::optional<Corner> first = TakeCorner(&text);
  if (!first) return std::nullopt;
  if (text.empty() && first->row != 0 && first->column != 0) return Area{*first, *first};
  if (!absl::ConsumePrefix(&text, ":")) return std::nullopt;
  const std::optional<Corner> last = TakeCorner(&text);
  if (!last || !text.empty()) return std::nullopt;
  return Area{*first, *last, true};
}

uint32_t Area::rows() const { return Extent(first.row, last.row, kLastRow); }

uint32_t Area::columns() const { return Extent(first.column, last.column, kLastColumn); }

bool Area::Overlaps(const Area& other) const {
  const auto meet = [](uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return a == 0 || c == 0 ||
           (std::min(a, b) <= std::max(c, d) && std::min(c, d) <= std::max(a, b));
  };
  return meet(first.row, last.row, other.first.row, other.last.row) &&
         meet(first.column, last.column, other.first.column, other.last.column);
}

std::string Area::Text() const {
  return is_range ? absl::StrCat(first.Text(), ":", last.Text()) : first.Text();
}

std::string PlaceOf(const std::string& sheet, absl::string_view cells) {
  return IsPlainWord(sheet)
             ? absl::StrCat(sheet, "!", cells)
             : absl::StrCat("'", absl::StrReplaceAll(sheet, {{"'", "''"}}), "'!", cells);
}

}  // namespace lastmile
