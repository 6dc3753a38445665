// The operators, and the functions that files write for some of them.
#include "calc/functions/families/families.h"
#include "calc/values/coercion.h"

namespace lastmile::calc {
namespace {

std::vector<Value> AreasIn(const Value& value) {
  if (value.type() == Value::kAreas) return value.array().items();
  return value.is_reference() ? std::vector<Value>{value} : std::vector<Value>();
}

Value Unite(Call& call, const Value& a, const Value& b) {
  std::vector<Value> areas = AreasIn(a);
  const std::vector<Value> more = AreasIn(b);
  if (areas.empty() || more.empty() || areas[0].rect().sheet != more[0].rect().sheet)
    return Error::kValue;
  if (!call.Affords(static_cast<double>(areas.size() + more.size()))) return {};
  areas.insert(areas.end(), more.begin(), more.end());
  return AreasOf(std::move(areas));
}

Value Cross(Call& call, const Value& a, const Value& b) {
  const std::vector<Value> firsts = AreasIn(a);
  const std::vector<Value> seconds = AreasIn(b);
  if (firsts.empty() || seconds.empty() || firsts[0].rect().sheet != seconds[0].rect().sheet)
    return Error::kValue;
  if (!call.Affords(static_cast<double>(firsts.size() * seconds.size()))) return {};
  std::vector<Value> areas;
  for (const Value& first : firsts) {
    for (const Value& second : seconds) {
      if (const std::optional<Rect> both = first.rect().Overlap(second.rect()))
        areas.emplace_back(*both);
    }
  }
  return areas.empty() ? Error::kNull : AreasOf(std::move(areas));
}

Value Single(Call& call, const Value& value) {
  if (value.is_array()) return value.array().At(0, 0);
  if (!value.is_reference()) return call.ValuesOf(value);
  const std::optional<Place> cell = call.CellInLine(value.rect());
  return cell ? Value(Rect::Of(*cell)) : Error::kValue;
}

}  // namespace

Value CellsBetween(const Value& a, const Value& b) {
  std::optional<Rect> around;
  for (const Value* side : {&a, &b}) {
    const auto areas = side->type() == Value::kAreas ? absl::MakeConstSpan(side->array().items())
                                                     : absl::MakeConstSpan(side, 1);
    for (const Value& area : areas) {
      if (!area.is_reference() || (around && around->sheet != area.rect().sheet))
        return Error::kValue;
      around = around ? around->Around(area.rect()) : area.rect();
    }
  }
  return around ? Value(*around) : Error::kValue;
}

Value SpillOf(Call& call, const Value& anchor) {
  const FormulaCell* formula = anchor.is_reference() && anchor.rect().is_cell()
                                   ? call.book.FormulaAt(anchor.rect().corner())
                                   : nullptr;
  if (formula == nullptr || !call.Sees(anchor)) return Error::kRef;
  if (call.results.cells().At(formula->place()).Is(Error::kSpill)) return Error::kRef;
  return call.results.ExtentOf(formula - call.book.formulas.data());
}

Value Power(double base, double exponent) {
  if (base == 0 && exponent <= 0) return exponent == 0 ? Error::kNum : Error::kDiv0;
  // An odd root of a negative number is real.
  if (base < 0 && exponent != std::trunc(exponent) && std::abs(std::fmod(1 / exponent, 2)) == 1)
    return -std::pow(-base, exponent);
  return std::pow(base, exponent);
}

Functions Operators() {
  return {
      Function::Between("+", "n", [](double a, double b) { return a + b; }),
      Function::Between("-", "n", [](double a, double b) { return a - b; }),
      // Where nothing follows in the formula, not even a bracket.
      Function::Between("last+", "n", [](double a, double b) { return SumOrZero(a, b); }),
      Function::Between("last-", "n", [](double a, double b) { return SumOrZero(a, -b); }),
      Function::Between("*", "n", [](double a, double b) { return a * b; }),
      Function::Between("/", "n", [](double a, double b) { return Divide(a, b); }),
      Function::Between("^", "n", [](double a, double b) { return Power(a, b); }),
      {"-x", "n", [](double x) { return -x; }},
      {"+x", "v", [](const Value& x) { return x; }},
      {"x%", "n", [](double x) { return x / 100; }},
      {"&", "s", [](Text a, Text b) { return a + b; }},
      Function::Between("=", "v", [](const Value& a, const Value& b) { return Equal(a, b); }),
      Function::Between("<>", "v", [](const Value& a, const Value& b) { return !Equal(a, b); }),
      Function::Between("<", "v", [](const Value& a, const Value& b) { return Compare(a, b) < 0; }),
      Function::Between("<=", "v",
                        [](const Value& a, const Value& b) { return Compare(a, b) <= 0; }),
      Function::Between(">", "v", [](const Value& a, const Value& b) { return Compare(a, b) > 0; }),
      Function::Between(">=", "v",
                        [](const Value& a, const Value& b) { return Compare(a, b) >= 0; }),
      {":", "l", [](const Value& a, const Value& b) { return CellsBetween(a, b); }},
      {",", "l", [](Call& call, const Value& a, const Value& b) { return Unite(call, a, b); }},
      {"x_x", "l", [](Call& call, const Value& a, const Value& b) { return Cross(call, a, b); }},
      {"SINGLE", "l", [](Call& call, const Value& x) { return Single(call, x); }},
      {"ANCHORARRAY", "l", [](Call& call, const Value& x) { return SpillOf(call, x); }},
      {"_TRO_LEADING", "w", [](const Range& range) { return Trimmed(range, 1, 1); }},
      {"_TRO_TRAILING", "w", [](const Range& range) { return Trimmed(range, 2, 2); }},
      {"_TRO_ALL", "w", [](const Range& range) { return Trimmed(range, 3, 3); }},
  };
}

Value Trimmed(const Range& range, int rows, int columns) {
  uint32_t top = range.rows();
  uint32_t left = range.columns();
  uint32_t bottom = 0;
  uint32_t right = 0;
  range.ForEach([&](const Value&, uint32_t row, uint32_t column) {
    top = std::min(top, row);
    left = std::min(left, column);
    bottom = std::max(bottom, row + 1);
    right = std::max(right, column + 1);
  });
  if ((rows & 1) == 0) top = 0;
  if ((rows & 2) == 0) bottom = range.rows();
  if ((columns & 1) == 0) left = 0;
  if ((columns & 2) == 0) right = range.columns();
  if (top >= bottom || left >= right) return Error::kRef;
  return range.Part(top, left, bottom - top, right - left).AsArgument();
}

}  // namespace lastmile::calc
