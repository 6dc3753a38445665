#include "project/values/run_fixes.h"

#include "audit/mend/trial.h"
#include "audit/shown.h"
#include "calc/addresses.h"
#include "engine/evaluator.h"
#include "project/cell_problems.h"

namespace lastmile {
namespace {

constexpr int64_t kStepsForAllFixes = 1'000'000'000;

class FixRunner {
 public:
  FixRunner(const Document& book, calc::Calculation& calculation)
      : book_(book), calculation_(calculation) {}

  void Run(Problem* problem) {
    if (!problem->cell || problem->origin == Problem::kOfValues) return;
    const calc::Place place = PlacesIn({*problem->cell})[0];
    // A formula with a fault has no value to speak of.
    if (problem->origin != Problem::kFault)
      problem->value = audit::ShownValue(calculation_.At(place));
    if (problem->holding == Holding::kAsText || problem->holding == Holding::kNotAtAll) return;
    const Corner corner = problem->cell->area.first;
    for (Candidate& fix : problem->fixes) {
      if (fix.value.type != CellValue::kUnknown) continue;
      const bool has_refills = &fix == problem->fixes.data() && !problem->refills.empty();
      for (const Refill& refill :
           has_refills ? problem->refills : std::vector<Refill>{{0, corner, fix.formula}})
        RunRefill(*problem, refill, place, &fix);
    }
    if (problem->refills.empty()) PreferValues(&problem->fixes);
    if (problem->refills.empty() || problem->fixes[0].value != problem->value)
      problem->example.reset();
  }

 private:
  void RunRefill(Problem& problem, const Refill& refill, calc::Place shown, Candidate* fix) {
    const std::vector<calc::Place> places =
        PlacesIn(refill.cells.empty() ? problem.cells : refill.cells);
    if (places.empty() || calculation_.steps_tried() > limit_) return;
    calc::Rect around = calc::Rect::Of(places[0]);
    for (const calc::Place place : places) around = around.Around(calc::Rect::Of(place));
    calc::FormulaCell cell = CellAt(places[0], problem);
    const calc::Fill fill = {
        refill.formula,
        {shown.sheet, static_cast<uint16_t>(refill.origin.column), refill.origin.row}};
    const calc::Draft draft = calculation_.Prepare(fill, around, cell.style);
    // A running formula reads what the fix has just given the cell before.
    calc::Calculation::Supposition supposed(calculation_);
    for (const calc::Place place : places) {
      if (calculation_.steps_tried() > limit_) break;
      cell.cells = CellAt(place, problem).cells;
      const calc::Value after = calculation_.Try(draft, cell).value;
      if (place == shown) fix->value = audit::ShownValue(after);
      if (after.is_unknown() || after.is_error() ||
          audit::AreSame(after, calculation_.cells().At(place)))
        continue;
      if (fix->mends++ == 0 && place != shown && fix == problem.fixes.data()) {
        problem.example = {calc::AddressOf(calculation_.book(), calc::Rect::Of(place)),
                           audit::ShownValue(calculation_.At(place)), audit::ShownValue(after)};
      }
      supposed.Put(place, after);
    }
  }

  // Where a program wrote the file, a formula that needs arrays will be marked for them.
  calc::FormulaCell CellAt(calc::Place place, const Problem& problem) const {
    const calc::FormulaCell* own = calculation_.book().FormulaAt(place);
    calc::FormulaCell cell =
        own != nullptr
            ? *own
            : calc::FormulaCell{calc::Rect::Of(place), static_cast<uint32_t>(problem.site)};
    if (cell.style == calc::FormulaCell::kPlain &&
        (book_.grid.history == Grid::kWritten || problem.holding == Holding::kAsArray))
      cell.style = calc::FormulaCell::kDynamic;
    return cell;
  }

  const Document& book_;
  calc::Calculation& calculation_;
  const int64_t limit_ = calculation_.steps_tried() + kStepsForAllFixes;
};

}  // namespace

void RunFixes(const Document& book, calc::Calculation& calculation,
              std::vector<Problem>* problems) {
  FixRunner runner(book, calculation);
  for (Problem& problem : *problems) runner.Run(&problem);
}

}  // namespace lastmile
