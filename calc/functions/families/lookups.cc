// Looking a value up in a range.
#include "calc/functions/families/families.h"
#include "calc/functions/search.h"

namespace lastmile::calc {
namespace {

// The line is read only now, so the rest of a table may wait, or be unknown.
std::optional<uint32_t> Match(Call& call, const Range& line, const Value& key, int order) {
  if (!call.Sees(line) || (key.is_blank() && order == 0)) return std::nullopt;
  return order == 0 ? FindExact(call, line, key, {.wildcards = true})
                    : FindSorted(call, line, key, order);
}

Value ItemOf(Call& call, const Range& range, uint32_t row, uint32_t column) {
  return call.ValuesOf(range.Part(row, column, 1, 1).AsArgument());
}

Value LookUpIn(Call& call, const Range& table) {
  const double column = std::trunc(call[2].number());
  if (table.is_direct() && table.At(0).is_text()) return Error::kValue;
  const bool is_sorted = call.size() < 4 || call[3].number() != 0;
  const std::optional<uint32_t> row = Match(call, table.Column(0), call[0], is_sorted ? 1 : 0);
  if (!row) return Error::kNA;
  if (column < 1) return Error::kValue;
  if (column > table.columns()) return Error::kRef;
  return ItemOf(call, table, *row, static_cast<uint32_t>(column) - 1);
}

Value LookUp(Call& call, const Value& key, const Range& given) {
  const Range table = given.Turned(given.columns() > given.rows());
  const Range results = call.size() > 2 ? call.RangeAt(2) : table.Column(table.columns() - 1);
  if (!results.is_line()) return Error::kNA;
  const std::optional<uint32_t> row = Match(call, table.Column(0), key, 1);
  if (!row) return Error::kNA;
  if (*row < results.size()) return ItemOf(call, results.Upright(), *row, 0);
  if (!results.is_reference()) return Error::kNA;
  // Cells go on past a range that is too short.
  const Rect short_one = results.rect();
  const bool goes_down = short_one.rows() > 1;
  const std::optional<Rect> cell = Rect::At(short_one.sheet, short_one.top + (goes_down ? *row : 0),
                                            short_one.left + (goes_down ? 0 : *row), 1, 1);
  return cell ? call.Intersect(*cell) : Error::kNA;
}

Value XLookUp(Call& call, const Value& key, const Range& keys, const Range& given) {
  const bool is_across = keys.rows() == 1 && (keys.columns() > 1 || given.rows() > 1);
  const Range line = keys.Turned(is_across);
  const Range results = given.Turned(is_across);
  if (line.columns() != 1 || line.rows() != results.rows()) return Error::kValue;
  Value row = FindByModes(call, line, key, call.NumberOr(4, 0), call.NumberOr(5, 1));
  if (row.is_number()) return results.Row(static_cast<uint32_t>(row.number())).AsArgument();
  return row.Is(Error::kNA) && call.Has(3) ? call[3] : row;
}

}  // namespace

Functions Lookups() {
  return {
      {"VLOOKUP", "vlnb", [](Call& call) { return LookUpIn(call, call.RangeAt(1)); }},
      {"HLOOKUP", "vlnb", [](Call& call) { return LookUpIn(call, call.RangeAt(1).Turned()); }},
      {"LOOKUP", "vll",
       [](Call& call, const Value& key, const Range& keys) { return LookUp(call, key, keys); }},
      {"MATCH", "vln",
       [](Call& call, const Value& key, const Range& line, Maybe type) -> Value {
         if (!line.is_line()) return Error::kNA;
         const double order = type.value_or(1);
         const std::optional<uint32_t> row =
             Match(call, line.Upright(), key, (order > 0) - (order < 0));
         return row ? Value(*row + 1) : Error::kNA;
       }},
      {"XMATCH", "vkoo",
       [](Call& call, const Value& key, const Range& line, Maybe match, Maybe direction) -> Value {
         if (!line.is_line()) return Error::kValue;
         const Value row =
             FindByModes(call, line.Upright(), key, match.value_or(0), direction.value_or(1));
         return row.is_number() ? row.number() + 1 : row;
       }},
      {"XLOOKUP", "vklroo",
       [](Call& call, const Value& key, const Range& keys, const Range& results) {
         return XLookUp(call, key, keys, results);
       }},
  };
}

}  // namespace lastmile::calc
