#include "project/values/run_fixes.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "audit/mend/trial.h"
#include "audit/shown.h"
#include "calc/addresses.h"
#include "engine/evaluator.h"
#include "engine/overseer.h"
#include "engine/stored/arrays.h"
#include "project/cell_problems.h"
#include "project/problems.h"

namespace lastmile {
namespace {

constexpr int64_t kStepsForAllFixes = 1'000'000'000;

class FixRunner {
 public:
  FixRunner(calc::Calculation& calculation, const std::vector<Problem>& problems)
      : calculation_(calculation) {
    for (const Problem& problem : problems) {
      if (problem.holding == Holding::kAsArray) to_be_marked_.insert(problem.site);
    }
  }

  // False if the problem is none.
  bool Run(Problem* problem) {
    if (!problem->cell || problem->holding == Holding::kAsText) return true;
    const calc::Place place = PlacesIn({*problem->cell})[0];
    const Corner corner = problem->cell->area.first;
    // A formula with a fault has no value to speak of.
    if (problem->origin != Problem::kFault)
      problem->value = audit::ShownValue(calculation_.At(place));
    if (problem->fixes.empty()) return true;
    const Refill best = {static_cast<uint32_t>(problem->site), corner, problem->fixes[0].formula};
    if (IsRefuted(*problem, best, place)) return false;

    std::vector<Candidate> kept;
    for (Candidate& fix : problem->fixes) {
      const bool has_refills = &fix == problem->fixes.data() && !problem->refills.empty();
      const std::vector<Refill> refills =
          has_refills ? problem->refills : std::vector<Refill>{{best.site, corner, fix.formula}};
      const auto runs = [&](const Refill& refill) {
        return RunRefill(problem, refill, place, &fix);
      };
      // What repairs or stores a formula makes no circle that its author did not write.
      if (absl::c_all_of(refills, runs) || problem->origin == Problem::kFault || fix.safe)
        kept.push_back(fix);
    }
    // Only the search can carry a repair to a fill's other cells, and it has no values.
    if (problem->origin != Problem::kFault || problem->count == 1) PreferValues(&kept);
    problem->fixes = std::move(kept);
    if (problem->fixes.empty() || problem->fixes[0].formula != best.formula) {
      // The fill's other cells would else get the fix that the engine puts first.
      problem->refills.clear();
      if (!problem->fixes.empty())
        problem->refills = {{best.site, corner, problem->fixes[0].formula}};
    }
    if (problem->refills.empty() || problem->fixes[0].value != problem->value)
      problem->example.reset();
    return true;
  }

 private:
  static calc::Fill FillOf(const Refill& refill, uint16_t sheet) {
    return {refill.formula,
            {sheet, static_cast<uint16_t>(refill.origin.column), refill.origin.row}};
  }

  // As with A1="101", where A1 is that very text.
  bool IsRefuted(const Problem& problem, const Refill& fix, calc::Place place) {
    const calc::FormulaCell* cell = calculation_.book().FormulaAt(place);
    return problem.origin == Problem::kFinding && problem.severity == Severity::kWarning &&
           cell != nullptr &&
           audit::ShowsSign(calculation_, survey_, FillOf(fix, place.sheet), *cell) &&
           !audit::ShowsSign(calculation_, survey_, calculation_.book().fills[cell->fill], *cell);
  }

  // A formula with a fault shows that it is an array's only once it is repaired.
  bool WillBeMarked(const Problem& problem, const Refill& refill) {
    if (problem.origin != Problem::kFault) return to_be_marked_.contains(problem.site);
    const calc::Place place = PlacesIn({problem.cells[0]})[0];
    const calc::Draft draft = calculation_.Prepare(
        FillOf(refill, place.sheet), calc::Rect::Of(place), calc::FormulaCell::kPlain);
    const ArrayUse use = draft.formula.has_tree() ? ArraysIn(draft.formula) : ArrayUse();
    return use.need == ArrayUse::kSure && (use.is_modern || problem.count == 1);
  }

  // In the order in which they were calculated, as a running formula reads what the fix has just
  // given.
  std::vector<calc::FormulaCell> CellsOf(const Problem& problem, const Refill& refill,
                                         bool as_array) const {
    std::vector<std::pair<uint32_t, calc::FormulaCell>> by_turn;
    for (const calc::Place place : PlacesIn(refill.cells.empty() ? problem.cells : refill.cells)) {
      const calc::FormulaCell* own = calculation_.book().FormulaAt(place);
      by_turn.emplace_back(
          own != nullptr ? calculation_.TurnOf(*own) : 0,
          own != nullptr ? *own : calc::FormulaCell{calc::Rect::Of(place), refill.site});
    }
    absl::c_stable_sort(by_turn, [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<calc::FormulaCell> cells;
    cells.reserve(by_turn.size());
    for (auto& [turn, cell] : by_turn) {
      if (cell.style == calc::FormulaCell::kPlain && as_array)
        cell.style = calc::FormulaCell::kDynamic;
      cells.push_back(cell);
    }
    return cells;
  }

  // False if it makes a circle.
  bool RunRefill(Problem* problem, const Refill& refill, calc::Place shown, Candidate* fix) {
    const bool as_array = WillBeMarked(*problem, refill);
    const std::vector<calc::FormulaCell> cells = CellsOf(*problem, refill, as_array);
    if (cells.empty()) return true;
    calc::Rect around = cells[0].cells;
    for (const calc::FormulaCell& cell : cells) around = around.Around(cell.cells);
    const calc::Draft draft =
        calculation_.Prepare(FillOf(refill, shown.sheet), around, cells[0].style);
    calc::Calculation::Supposition supposed(calculation_);
    for (const calc::FormulaCell& cell : cells) {
      const calc::Place place = cell.place();
      if (calculation_.MakesCircle(draft, place)) return false;
      if (calculation_.steps_tried() > limit_) continue;
      const calc::Value after = audit::ShownIn(calculation_, cell, calculation_.Try(draft, cell));
      if (place == shown) fix->value = audit::ShownValue(after);
      if (as_array && after.Is(calc::Error::kSpill)) {
        // Unmarked, a repaired formula would show one value of many.
        fix->safe = false;
        if (problem->holding == Holding::kAsArray)
          fix->confidence = std::min(fix->confidence, kUnlikelyFix);
      }
      if (after.is_unknown() || after.is_error() ||
          audit::AreSame(after, calculation_.cells().At(place)))
        continue;
      if (fix->mends++ == 0 && place != shown && fix == problem->fixes.data()) {
        problem->example = {calc::AddressOf(calculation_.book(), calc::Rect::Of(place)),
                            audit::ShownValue(calculation_.At(place)), audit::ShownValue(after)};
      }
      supposed.Put(place, after);
    }
    return true;
  }

  calc::Calculation& calculation_;
  audit::Survey survey_{calculation_};
  absl::flat_hash_set<size_t> to_be_marked_;  // Sites that will be arrays.
  const int64_t limit_ = calculation_.steps_tried() + kStepsForAllFixes;
};

}  // namespace

void RunFixes(calc::Calculation& calculation, std::vector<Problem>* problems) {
  FixRunner runner(calculation, *problems);
  std::vector<Problem> kept;
  for (Problem& problem : *problems) {
    if (!Oversight::Halted() && runner.Run(&problem)) kept.push_back(std::move(problem));
  }
  *problems = std::move(kept);
}

}  // namespace lastmile
