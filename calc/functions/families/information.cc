// What a value or a cell is.
#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "calc/functions/families/families.h"
#include "calc/values/text.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// Of a range, N and T take the first cell, and of an array each value.
Value OfFirst(Call& call, Value (*of)(const Value&)) {
  if (call[0].is_array()) {
    const Array& array = call[0].array();
    const auto each = [&](uint32_t row, uint32_t column) {
      const Value& item = array.At(row, column);
      return of(item.is_reference() ? call.Intersect(Rect::Of(item.rect().corner())) : item);
    };
    return call.Make(array.rows(), array.columns(), each, array.held_rows());
  }
  return of(call[0].is_reference() ? call.Intersect(Rect::Of(call[0].rect().corner()))
                                   : call.ValuesOf(call[0]));
}

// Gives `of` each cell's formula, or null.
Value OfFormulas(Call& call, absl::FunctionRef<Value(const FormulaCell*)> of) {
  if (!call[0].is_reference()) return Error::kValue;
  const Rect cells = call[0].rect();
  const auto each = [&](uint32_t row, uint32_t column) {
    return of(call.book.FormulaAt(cells.Part(row, column, 1, 1).corner()));
  };
  return cells.is_cell() ? each(0, 0) : call.Make(cells.rows(), cells.columns(), each);
}

Value TypeOf(Call& call) {
  if (call[0].is_reference() && !call[0].rect().is_cell()) return 64;
  const Value value = call.ValuesOf(call[0]);
  return value.is_text()      ? 2
         : value.is_logical() ? 4
         : value.is_error()   ? 16
         : value.is_array()   ? 64
         : value.is_lambda()  ? 128
                              : 1;
}

Value SheetNumber(Call& call) {
  const Value& of = call[0].type() == Value::kAreas ? call[0].array().At(0, 0) : call[0];
  std::optional<uint16_t> sheet;
  if (call.size() == 0) sheet = call.OwnCells().sheet;
  if (of.is_reference()) sheet = of.rect().sheet;
  if (of.is_text()) sheet = call.book.FindSheet(of.text());
  return sheet ? Value(call.book.sheets[*sheet].tab) : Error::kNA;
}

Value CountSheets(Call& call) {
  if (call.size() == 0) return call.book.tabs;
  if (call[0].type() != Value::kAreas) return call[0].is_reference() ? Value(1) : Error::kNA;
  const std::vector<Value>& areas = call[0].array().items();
  return areas.back().rect().sheet - areas.front().rect().sheet + 1;
}

Value AboutCell(Call& call, Text what) {
  if (call.Has(1) && !call[1].is_reference()) return Error::kValue;
  const Rect cell = call.Has(1) ? call[1].rect().Part(0, 0, 1, 1) : Rect();
  if (!call.Has(1)) return Value::Unknown(why::kSelection);
  if (SameText(what, "row")) return cell.top;
  if (SameText(what, "col")) return cell.left;
  if (SameText(what, "contents")) return call.Intersect(cell);
  if (SameText(what, "type")) {
    const Value value = call.Intersect(cell);
    return value.is_blank() ? "b" : value.is_text() ? "l" : "v";
  }
  if (SameText(what, "address") && cell.sheet == call.OwnCells().sheet)
    return Corner{cell.left, cell.top, true, true}.Text();
  return Value::Unknown(why::kCellFormat);
}

}  // namespace

Functions Information() {
  return {
      {"ISBLANK", "x", [](const Value& x) { return x.is_blank(); }},
      {"ISNUMBER", "x", [](const Value& x) { return x.is_number(); }},
      {"ISTEXT", "x", [](const Value& x) { return x.is_text(); }},
      {"ISNONTEXT", "x", [](const Value& x) { return !x.is_text(); }},
      {"ISLOGICAL", "x", [](const Value& x) { return x.is_logical(); }},
      {"ISERROR", "x", [](const Value& x) { return x.is_error(); }},
      {"ISERR", "x", [](const Value& x) { return x.is_error() && !x.Is(Error::kNA); }},
      {"ISNA", "x", [](const Value& x) { return x.Is(Error::kNA); }},
      {"ISEVEN", "N", [](double x) { return std::fmod(std::trunc(x), 2) == 0; }},
      {"ISODD", "N", [](double x) { return std::fmod(std::trunc(x), 2) != 0; }},
      {"ISREF", "f", [](const Value& x) { return x.is_reference() || x.type() == Value::kAreas; }},
      {"ISOMITTED", "f", [](const Value& x) { return x.is_omitted(); }},
      {"NA", "", [] { return Error::kNA; }},
      {"ERROR.TYPE", "x",
       [](const Value& x) {
         return x.is_error() ? Value(static_cast<int>(x.error())) : Error::kNA;
       }},
      {"TYPE", "f", [](Call& call) { return TypeOf(call); }},
      {"N", "F",
       [](Call& call) {
         return OfFirst(call, [](const Value& x) -> Value {
           return x.is_error() ? x : x.type() <= Value::kLogical ? x.number() : 0;
         });
       }},
      {"T", "F",
       [](Call& call) {
         return OfFirst(call, [](const Value& x) { return x.is_error() || x.is_text() ? x : ""; });
       }},
      {"ISFORMULA", "l",
       [](Call& call) {
         return OfFormulas(call, [](const FormulaCell* cell) { return Value(cell != nullptr); });
       }},
      {"FORMULATEXT", "l",
       [](Call& call) {
         if (!call[0].is_reference()) return Value(Error::kNA);
         return OfFormulas(call, [&](const FormulaCell* cell) -> Value {
           if (cell == nullptr) return Error::kNA;
           const Fill& fill = call.book.fills[cell->fill];
           if (!call.Spend(20'000 + 200 * static_cast<double>(fill.formula.size()))) return {};
           const std::string text = call.book.show(fill.formula, fill.origin, cell->place());
           return cell->style == FormulaCell::kArray ? absl::StrCat("{", text, "}") : text;
         });
       }},
      {"SHEET", "l", [](Call& call) { return SheetNumber(call); }},
      {"SHEETS", "l", [](Call& call) { return CountSheets(call); }},
      {"CELL", "sl", [](Call& call, Text what) { return AboutCell(call, what); }},
  };
}

}  // namespace lastmile::calc
