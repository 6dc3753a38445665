#include "calc/run/reviewer.h"

#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

bool AgreesWithExcel(const Value& ours, const Value& excels) {
  if (excels.is_number() && ours.is_number()) return AreNear(ours.number(), excels.number());
  // A file holds the newer errors as #VALUE!.
  if (ours.Is(Error::kSpill) || ours.Is(Error::kCalc)) return excels.is_error();
  return ours.type() == excels.type() && Shown(ours) == Shown(excels);
}

uint64_t KeyOfPlace(Place place) {
  return uint64_t{place.sheet} << 48 | uint64_t{place.column} << 32 | place.row;
}

}  // namespace

Value Reviewer::Review(uint32_t formula, const Rect& cells, absl::Span<Value> values) {
  const uint64_t key = KeyOfPlace(cells.corner());
  if (!distrusted_.empty() && distrusted_.contains(key)) return distrusted_[key];
  const Value* stored = book_.excels_values.empty() ? nullptr : &book_.excels_values[formula];
  if (stored == nullptr && near_.empty()) return {};
  const auto disagree = [&] { return disagreeing_[key] = Value::Unknown(why::kDisagrees); };
  if (stored != nullptr && cells != book_.formulas[formula].cells) return disagree();
  for (size_t i = 0; i < values.size(); ++i) {
    const uint32_t row = i % cells.rows();
    const uint32_t column = i / cells.rows();
    const uint64_t own = KeyOfPlace(cells.Part(row, column, 1, 1).corner());
    Value& ours = values[i];
    if (stored != nullptr) {
      const Value& excels = stored->is_array() ? stored->array().At(row, column) : *stored;
      if (!AgreesWithExcel(ours, excels)) return disagree();
      if (ours.is_number() && ours.number() != excels.number())
        near_[own] = {ours.number(), excels.number()};
    }
    // Excel's last digits are taken over, so that a difference cannot grow.
    const auto near = near_.find(own);
    if (near != near_.end() && ours.is_number() && ours.number() == near->second.first)
      ours = near->second.second;
  }
  return {};
}

void Reviewer::Distrust(Place place, Value unknown) {
  distrusted_[KeyOfPlace(place)] = std::move(unknown);
}

}  // namespace lastmile::calc
