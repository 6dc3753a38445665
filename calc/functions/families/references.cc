// Functions that make a reference, or tell where one is.
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "calc/functions/families/families.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

Value Index(Call& call) {
  Value source = call[0];
  const double area = std::trunc(call.NumberOr(3, 1));
  const size_t areas = source.type() == Value::kAreas ? source.array().rows() : 1;
  if (area < 1) return Error::kValue;
  if (area > static_cast<double>(areas)) return Error::kRef;
  if (areas > 1) source = source.array().At(static_cast<uint32_t>(area) - 1, 0);
  const Range range = call.RangeOf(source);
  double row = std::trunc(call[1].number());
  double column = std::trunc(call[2].number());
  if (row < 0 || column < 0) return Error::kValue;
  // A lone index counts along a row. Cells in two dimensions need both.
  if (call.size() == 2 && range.rows() == 1) std::swap(row, column);
  if (call.size() == 2 && !range.is_line() && range.is_reference() && row != 0) return Error::kRef;
  if (row > range.rows() || column > range.columns()) return Error::kRef;
  const Range rows = row == 0 ? range : range.Row(static_cast<uint32_t>(row) - 1);
  const Range part = column == 0 ? rows : rows.Column(static_cast<uint32_t>(column) - 1);
  if (!part.is_reference() && !call.Spend(static_cast<double>(part.size()))) return {};
  return part.AsArgument();
}

Value Offset(Call& call, const Value& from, double down, double across) {
  if (!from.is_reference()) return Error::kValue;
  const Rect cells = from.rect();
  const auto size = [&](size_t argument, double usual) {
    const double given = call.NumberOr(argument, usual);
    return given > 0 && given < 1 ? 1 : std::trunc(given);
  };
  const double rows = size(3, cells.rows());
  const double columns = size(4, cells.columns());
  if (rows == 0 || columns == 0) return Error::kRef;
  // A size below zero runs up, or to the left.
  const std::optional<Rect> moved =
      Rect::At(cells.sheet, cells.top + std::trunc(down) + std::min(rows + 1, 0.0),
               cells.left + std::trunc(across) + std::min(columns + 1, 0.0), std::abs(rows),
               std::abs(columns));
  return moved ? Value(*moved) : Error::kRef;
}

// One of "R2", "R[-1]" and "R". It is 0 if the letter is not there, and below that if it is wrong.
int64_t TakeR1C1(absl::string_view* text, char letter, uint32_t own, uint32_t last) {
  if (text->empty() || absl::ascii_toupper(text->front()) != letter) return 0;
  text->remove_prefix(1);
  const bool is_relative = absl::ConsumePrefix(text, "[");
  const absl::string_view digits =
      text->substr(0, text->find_first_not_of(is_relative ? "+-0123456789" : "0123456789"));
  text->remove_prefix(digits.size());
  if (digits.empty() && !is_relative) return own;
  int32_t number = 0;
  if (!absl::SimpleAtoi(digits, &number) || (is_relative && !absl::ConsumePrefix(text, "]")) ||
      std::abs(int64_t{number}) > last || (!is_relative && number == 0))
    return -1;
  return is_relative ? (int64_t{own} + number + last - 1) % last + 1 : number;
}

std::optional<Area> ParseR1C1(absl::string_view text, Place own) {
  Area area;
  for (Corner* corner : {&area.first, &area.last}) {
    const int64_t row = TakeR1C1(&text, 'R', own.row, Area::kLastRow);
    const int64_t column = TakeR1C1(&text, 'C', own.column, Area::kLastColumn);
    if (row < 0 || column < 0 || row + column == 0) return std::nullopt;
    area.last = *corner = {static_cast<uint32_t>(column), static_cast<uint32_t>(row)};
    if (corner == &area.last || !absl::ConsumePrefix(&text, ":")) break;
  }
  return text.empty() ? std::optional(area) : std::nullopt;
}

Value CellsNamed(Call& call, absl::string_view text) {
  const Place own = call.OwnCells().corner();
  const size_t mark = text.rfind('!');
  const absl::string_view cells = absl::StripTrailingAsciiWhitespace(text).substr(mark + 1);
  const bool is_a1 = call.size() < 2 || call[1].number() != 0;
  const std::optional<Area> in_a1 = Area::Parse(cells);
  const std::optional<Area> area = is_a1 ? in_a1 : ParseR1C1(cells, own);
  if (mark != text.npos && text.find('[') < mark) return Value::Unknown(why::kOtherWorkbook);
  if (!area && in_a1 && IsOnSheet(*in_a1)) return Error::kRef;
  if (!area || !IsOnSheet(*area))
    return call.Spend(2000 + 64 * static_cast<double>(text.size()))
               ? call.resolve(std::string(text))
               : Value();
  if (mark == text.npos || mark == 0) return Rect::Of(own.sheet, *area);
  absl::string_view name(text.data(), mark);
  const bool is_quoted = absl::ConsumePrefix(&name, "'") && absl::ConsumeSuffix(&name, "'");
  if (!is_quoted && name.find_first_of(" -'(),&+") != name.npos) return Error::kRef;
  const std::optional<uint16_t> sheet =
      call.book.FindSheet(absl::StrReplaceAll(name, {{"''", "'"}}));
  return sheet ? Value(Rect::Of(*sheet, *area)) : Error::kRef;
}

Value Indirect(Call& call, absl::string_view text) {
  if (absl::ConsumeSuffix(&text, "#")) {
    const Value anchor = CellsNamed(call, text);
    return anchor.is_reference() ? SpillOf(call, anchor) : anchor;
  }
  // Each corner may have its sheet's name, as two calls of ADDRESS give them.
  const size_t colon = text.find(':', text.find('!'));
  if (text.find('!', colon) == text.npos) return CellsNamed(call, text);
  const Value first = CellsNamed(call, text.substr(0, colon));
  const Value last = CellsNamed(call, text.substr(colon + 1));
  if (!first.is_reference() || !last.is_reference()) return first.is_reference() ? last : first;
  const Value cells = CellsBetween(first, last);
  return cells.is_error() ? Error::kRef : cells;
}

Value Address(Call& call, double row, double column, Maybe style) {
  const double kind = std::trunc(style.value_or(1));
  const bool is_a1 = !call.Has(3) || ToLogical(call[3]).number() != 0;
  if (call.Has(3) && ToLogical(call[3]).is_error()) return Error::kValue;
  const bool fixes_row = kind <= 2;
  const bool fixes_column = kind == 1 || kind == 3;
  const auto fits = [&](double at, bool is_fixed, double last) {
    return is_a1 || is_fixed ? at >= 1 && at < last + 1 : std::abs(at) < last;
  };
  if (kind < 1 || kind > 4 || !fits(row, fixes_row, Area::kLastRow) ||
      !fits(column, fixes_column, Area::kLastColumn))
    return Error::kValue;
  const auto part = [](const char* letter, double at, bool is_fixed) {
    const int whole = static_cast<int>(at);
    if (is_fixed) return absl::StrCat(letter, whole);
    return whole == 0 ? std::string(letter) : absl::StrCat(letter, "[", whole, "]");
  };
  std::string text = is_a1 ? Corner{static_cast<uint32_t>(column), static_cast<uint32_t>(row),
                                    fixes_column, fixes_row}
                                 .Text()
                           : part("R", row, fixes_row) + part("C", column, fixes_column);
  if (!call.Has(4)) return text;
  const std::string sheet = Shown(call[4]);
  const bool is_plain =
      sheet.empty() ||
      (IsPlainWord(absl::StrReplaceAll(sheet, {{"[", ""}, {"]", ""}, {".", ""}})) &&
       !IsOnSheet(Area::Parse(sheet).value_or(Area{{0, 1}, {1, 1}})));
  return is_plain ? absl::StrCat(sheet, "!", text)
                  : absl::StrCat("'", absl::StrReplaceAll(sheet, {{"'", "''"}}), "'!", text);
}

Value Places(Call& call, bool of_rows) {
  if (call[0].is_array()) return Value::Unknown(why::kArrayAsReferences);
  if (call.Has(0) && !call[0].is_reference()) return Error::kValue;
  const Rect cells = call.Has(0) ? call[0].rect() : call.OwnCells();
  const uint32_t first = of_rows ? cells.top : cells.left;
  const uint32_t count = of_rows ? cells.rows() : cells.columns();
  if (count == 1) return first;
  return call.Make(of_rows ? count : 1, of_rows ? 1 : count,
                   [&](uint32_t row, uint32_t column) { return first + row + column; });
}

}  // namespace

Functions References() {
  return {
      {"INDEX", "lnno", [](Call& call) { return Index(call); }},
      Function::Locating({"OFFSET", "lnnoo",
                          [](Call& call, const Value& from, double down, double across) {
                            return Offset(call, from, down, across);
                          }}),
      Function::Locating(
          {"INDIRECT", "sb", [](Call& call, Text text) { return Indirect(call, text); }}),
      {"ADDRESS", "nnovv",
       [](Call& call, double row, double column, Maybe style) {
         return Address(call, row, column, style);
       }},
      {"ROW", "l", [](Call& call) { return Places(call, true); }},
      {"COLUMN", "l", [](Call& call) { return Places(call, false); }},
      {"ROWS", "l",
       [](Call& call, const Range& range) {
         return call[0].type() == Value::kAreas ? Error::kRef : Value(range.rows());
       }},
      {"COLUMNS", "l",
       [](Call& call, const Range& range) {
         return call[0].type() == Value::kAreas ? Error::kRef : Value(range.columns());
       }},
      {"AREAS", "l",
       [](const Value& x) {
         return x.type() == Value::kAreas ? x.array().rows()
                : x.is_reference()        ? Value(1)
                                          : Error::kValue;
       }},
      {"TRIMRANGE", "woo",
       [](const Range& range, Maybe rows, Maybe columns) -> Value {
         const auto [least, most] = std::minmax({rows.value_or(3), columns.value_or(3)});
         if (least < 0 || most >= 4) return Error::kValue;
         return Trimmed(range, static_cast<int>(rows.value_or(3)),
                        static_cast<int>(columns.value_or(3)));
       }},
      // The cell shows the link's name. Nothing follows the link.
      {"HYPERLINK", "sv", [](Call& call) { return call.size() > 1 ? call[1] : call[0]; }},
  };
}

}  // namespace lastmile::calc
