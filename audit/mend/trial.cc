#include "audit/mend/trial.h"

#include "absl/algorithm/container.h"
#include "audit/watch/texts.h"
#include "calc/run/reviewer.h"
#include "calc/values/coercion.h"

namespace lastmile::audit {
namespace {

using Runner = absl::FunctionRef<Value(const FormulaCell&)>;

bool IsSound(const Value& value) { return !value.is_error() && !value.is_unknown(); }

Value FirstErrorOr(const Value& first, const Range& all) {
  return all.size() > 1 && FirstErrorIn(all).is_error() ? FirstErrorIn(all) : first;
}

Value ShownNow(const calc::Calculation& calculation, const FormulaCell& cell) {
  return FirstErrorOr(calculation.cells().At(cell.place()),
                      {calculation.ExtentOf(cell), calculation.cells()});
}

// In all the cells that it fills.
bool IsAsItWas(const calc::Calculation& calculation, const FormulaCell& cell,
               const calc::Outcome& outcome) {
  const Range before(calculation.ExtentOf(cell), calculation.cells());
  const Range after(outcome.all, calculation.cells());
  if (cell.style != FormulaCell::kDynamic || (before.size() == 1 && after.size() == 1))
    return AreSame(outcome.value, before.At(0));
  for (uint64_t i = 0; before.HasShapeOf(after) && i < before.size(); ++i) {
    if (!AreSame(calc::AsResult(after[i]), before[i])) return false;
  }
  return before.HasShapeOf(after);
}

// It only hands on a cell that was retyped.
bool IsRetyped(const Value& before, const Value& after, const calc::Calendar& calendar) {
  return Spells(before, after, calendar) ||
         (before.is_text() && after.is_text() && Tidied(before.text()) == Tidied(after.text()));
}

class Trial {
 public:
  Trial(calc::Calculation& calculation, const Patient& patient, int64_t steps)
      : calculation_(calculation), patient_(patient), limit_(calculation.steps_tried() + steps) {
    for (const FormulaCell* cell : patient.bad) before_.push_back(ShownNow(calculation, *cell));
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

  bool LeavesGood(Probe& probe) const {
    return absl::c_all_of(patient_.fill, [&](const FormulaCell* cell) {
      return !IsSound(ShownNow(calculation_, *cell)) || absl::c_binary_search(patient_.bad, cell) ||
             (!IsSpent() && IsAsItWas(calculation_, *cell, probe.Run(*cell)));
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

Value ShownIn(const calc::Calculation& calculation, const FormulaCell& cell,
              const calc::Outcome& outcome) {
  if (outcome.all.is_blank() || (cell.style != FormulaCell::kDynamic && cell.cells.is_cell()))
    return outcome.value;
  if (cell.style == FormulaCell::kDynamic) {
    const std::optional<Rect> needed =
        Rect::At(cell.cells.sheet, cell.cells.top, cell.cells.left, outcome.rows, outcome.columns);
    const FormulaCell* own = calculation.book().FormulaAt(cell.place());
    const Rect filled = own != nullptr ? calculation.ExtentOf(*own) : cell.cells;
    if (!needed ||
        calculation.cells().CountUsed(*needed) > needed->Overlap(filled).value_or(filled).size())
      return Error::kSpill;
  }
  return FirstErrorOr(outcome.value, {outcome.all, calculation.cells()});
}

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
    if (cell.fill != first.fill) return ShownIn(calculation, cell, calculation.Rerun(cell));
    const calc::Outcome outcome = probe.Run(cell);
    return becomes_array && !outcome.all.is_blank() ? Error::kSpill
                                                    : ShownIn(calculation, cell, outcome);
  };
  const auto makes_circle = [&](const FormulaCell* cell) {
    return calculation.MakesCircle(probe.draft(), cell->place());
  };
  Trial trial(calculation, patient, steps);
  if (!probe.formula().valid() || !trial.RunBad(run) ||
      absl::c_any_of(patient.fill, makes_circle) || !trial.LeavesGood(probe))
    return std::nullopt;
  if (!patient.spoiled.empty()) {
    calc::Calculation::Supposition supposed(calculation);
    trial.RunSpoiled(supposed, run);
  }
  return trial.Finish();
}

std::optional<Recovery> TryRetypings(calc::Calculation& calculation, const Patient& patient,
                                     absl::Span<const Retyping> retypings,
                                     absl::Span<const Bystander> bystanders, int64_t steps) {
  const auto run = [&](const FormulaCell& cell) {
    return ShownIn(calculation, cell, calculation.Rerun(cell));
  };
  Trial trial(calculation, patient, steps);
  {
    calc::Calculation::Supposition supposed(calculation);
    for (const Retyping& each : retypings) supposed.Put(each.place, each.after);
    const auto is_harmed = [&](const Bystander& each) {
      const Value before = ShownNow(calculation, *each.cell);
      if (!IsSound(before)) return false;
      const Value after = run(*each.cell);
      return trial.IsSpent() || !IsSound(after) ||
             (each.matches_keys && !AreSame(after, before) &&
              !IsRetyped(before, after, calculation.calendar()));
    };
    if (!trial.RunBad(run) || absl::c_any_of(bystanders, is_harmed)) return std::nullopt;
  }
  // What was kept of the cells as they were while the bad ones ran must not outlast their change.
  calc::Calculation::Supposition supposed(calculation);
  for (const Retyping& each : retypings) supposed.Put(each.place, each.after);
  trial.RunSpoiled(supposed, run);
  return trial.Finish();
}

}  // namespace lastmile::audit
