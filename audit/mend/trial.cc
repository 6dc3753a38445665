#include "audit/mend/trial.h"

#include "absl/algorithm/container.h"
#include "calc/run/reviewer.h"
#include "calc/values/coercion.h"

namespace lastmile::audit {
namespace {

using Runner = absl::FunctionRef<Value(const FormulaCell&)>;

bool IsSound(const Value& value) { return !value.is_error() && !value.is_unknown(); }

// Of a spill, its first error if it has one.
Value Worst(const calc::Calculation& calculation, const FormulaCell& cell) {
  Value worst = calculation.cells().At(cell.place());
  if (calculation.ExtentOf(cell).is_cell()) return worst;
  Range(calculation.ExtentOf(cell), calculation.cells())
      .ForEach([&](const Value& each, uint32_t, uint32_t) {
        if (each.is_error() && !worst.is_error()) worst = each;
      });
  return worst;
}

Value Worst(const FormulaCell& cell, const calc::Outcome& outcome) {
  const bool shows_all = cell.style == FormulaCell::kDynamic || !cell.cells.is_cell();
  return shows_all && outcome.error.is_error() ? outcome.error : outcome.value;
}

class Trial {
 public:
  Trial(calc::Calculation& calculation, const Patient& patient, int64_t steps)
      : calculation_(calculation), patient_(patient), limit_(calculation.steps_tried() + steps) {
    for (const FormulaCell* cell : patient.bad) before_.push_back(Worst(calculation, *cell));
  }

  bool IsSpent() const { return calculation_.steps_tried() > limit_; }

  // False if a cell gets worse.
  bool RunBad(Runner run) {
    for (size_t i = 0; i < patient_.bad.size(); ++i) {
      const Value after = run(*patient_.bad[i]);
      if (IsSpent() || (IsSound(before_[i]) && !IsSound(after))) return false;
      recovery_.is_mended.push_back(IsSound(after) && !AreSame(after, before_[i]));
      recovery_.mended += recovery_.is_mended.back() ? 1 : 0;
      recovery_.values.push_back(after);
    }
    return true;
  }

  bool LeavesGood(Runner run) const {
    return absl::c_all_of(patient_.fill, [&](const FormulaCell* cell) {
      const Value before = Worst(calculation_, *cell);
      return !IsSound(before) || absl::c_binary_search(patient_.bad, cell) ||
             (!IsSpent() && AreSame(run(*cell), before));
    });
  }

  // The new values flow on, each to the cells that were calculated after it.
  void RunSpoiled(calc::Calculation::Supposition& supposed, Runner run) {
    for (size_t i = 0; i < patient_.bad.size(); ++i) {
      if (recovery_.is_mended[i]) supposed.Put(patient_.bad[i]->place(), recovery_.values[i]);
    }
    FormulaCells cells = patient_.spoiled;
    absl::c_sort(cells, [&](const FormulaCell* a, const FormulaCell* b) {
      return calculation_.TurnOf(*a) < calculation_.TurnOf(*b);
    });
    for (const FormulaCell* cell : cells) {
      if (IsSpent()) break;
      const Value after = run(*cell);
      if (!IsSound(after)) continue;
      supposed.Put(cell->place(), after);
      ++recovery_.unspoiled;
    }
  }

  Recovery Finish() { return std::move(recovery_); }

 private:
  calc::Calculation& calculation_;
  const Patient& patient_;
  const int64_t limit_;
  std::vector<Value> before_;
  Recovery recovery_;
};

}  // namespace

bool AreSame(const Value& a, const Value& b) {
  if (a.type() != b.type()) return false;
  if (a.is_number()) return calc::AreNear(a.number(), b.number());
  return calc::Shown(a) == calc::Shown(b);
}

std::optional<Recovery> TryFormula(calc::Calculation& calculation, const Patient& patient,
                                   const std::string& text, bool as_array, int64_t steps) {
  const FormulaCell& first = *patient.bad[0];
  const bool becomes_array = as_array && first.style == FormulaCell::kPlain;
  Probe probe(calculation, {text, calculation.book().fills[first.fill].origin},
              calculation.CellsOf(first.fill), becomes_array ? FormulaCell::kDynamic : first.style);
  const auto run = [&](const FormulaCell& cell) -> Value {
    if (cell.fill != first.fill) return Worst(cell, calculation.Rerun(cell));
    const calc::Outcome outcome = probe.Run(cell);
    return becomes_array && outcome.rows + outcome.columns > 2 ? Error::kSpill
                                                               : Worst(cell, outcome);
  };
  Trial trial(calculation, patient, steps);
  if (!probe.formula().valid() || !trial.RunBad(run) || !trial.LeavesGood(run)) return std::nullopt;
  if (!patient.spoiled.empty()) {
    calc::Calculation::Supposition supposed(calculation);
    trial.RunSpoiled(supposed, run);
  }
  return trial.Finish();
}

std::optional<Recovery> TryRetypings(calc::Calculation& calculation, const Patient& patient,
                                     absl::Span<const Retyping> retypings, int64_t steps) {
  const auto run = [&](const FormulaCell& cell) { return Worst(cell, calculation.Rerun(cell)); };
  Trial trial(calculation, patient, steps);
  {
    calc::Calculation::Supposition supposed(calculation);
    for (const Retyping& each : retypings) supposed.Put(each.place, each.after);
    if (!trial.RunBad(run)) return std::nullopt;
  }
  // What was kept of the cells as they were while the bad ones ran must not outlast their change.
  calc::Calculation::Supposition supposed(calculation);
  for (const Retyping& each : retypings) supposed.Put(each.place, each.after);
  trial.RunSpoiled(supposed, run);
  return trial.Finish();
}

}  // namespace lastmile::audit
