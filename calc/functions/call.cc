#include "calc/functions/call.h"

#include "calc/values/why_unknown.h"
#include "engine/text/hash.h"

namespace lastmile::calc {

const Value Call::kOmitted = Value::Omitted();

bool Call::Sees(const Rect& cells) {
  // A cell that has a value keeps it.
  if (cells.is_cell()) {
    const Value& value = results.cells().At(cells.corner());
    if (!value.is_blank()) return !value.is_unknown() || Refuse(value);
  }
  if (!Spend(cells.columns())) return false;
  const Results::Sight sight = results.Look(cells);
  if (sight.waits) needs.push_back(cells);
  return sight.unknown.is_unknown() ? Refuse(sight.unknown) : !sight.waits;
}

bool Call::Sees(const Value& value) {
  if (value.is_reference()) return Sees(value.rect());
  if (value.type() != Value::kAreas) return !value.is_unknown() || Refuse(value);
  bool sees_all = true;
  for (const Value& area : value.array().items()) sees_all &= Sees(area.rect());
  return sees_all;
}

Value Call::Copy(const Range& range) {
  return Make(
      range.rows(), range.columns(),
      [&](uint32_t row, uint32_t column) { return range.At(row, column); }, range.HeldRows());
}

Value Call::ValuesOf(const Value& value) {
  if (value.type() == Value::kAreas) return Error::kValue;
  if (!value.is_reference()) return value;
  if (!Sees(value.rect())) return {};
  return value.rect().is_cell() ? results.cells().At(value.rect().corner()) : Copy(RangeOf(value));
}

std::optional<Place> Call::CellInLine(const Rect& cells) {
  Place place = cells.corner();
  if (cells.is_cell()) return place;
  const Place own = OwnCells().corner();
  if (cells.rows() > 1) place.row = own.row;
  if (cells.columns() > 1) place.column = own.column;
  return cells.Holds(Rect::Of(place)) ? std::optional(place) : std::nullopt;
}

Value Call::Intersect(const Rect& cells) {
  const std::optional<Place> place = CellInLine(cells);
  if (!place) return Error::kValue;
  const Value& value = results.cells().At(*place);
  return !value.is_blank() || Sees(Rect::Of(*place)) ? value : Value();
}

Rect Call::OwnCells() {
  DependOnPlace();
  const FormulaCell& formula = *cell.formula;
  return formula.style == FormulaCell::kArray ? formula.cells : Rect::Of(formula.place());
}

bool Call::HasChance() {
  lacked_chance |= !chance_;
  return chance_ || Refuse(Value::Unknown(why::kClock));
}

std::optional<double> Call::Now() {
  return HasChance() ? std::optional(chance_->now) : std::nullopt;
}

std::optional<double> Call::Draw() {
  if (!HasChance() || (!chance_->seed && !Refuse(Value::Unknown(why::kChance))))
    return std::nullopt;
  const Place place = OwnCells().corner();
  uint64_t bits = chance_->seed.value_or(0);
  for (const uint64_t part : {uint64_t{place.sheet}, uint64_t{place.column}, uint64_t{place.row},
                              cell.draws++, uint64_t{0}, uint64_t{0}})
    bits = MixHash(bits, part);
  return std::ldexp(static_cast<double>(bits >> 11), -53);
}

}  // namespace lastmile::calc
