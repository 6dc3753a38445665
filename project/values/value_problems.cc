#include "project/values/value_problems.h"

#include <map>
#include <set>

#include "absl/algorithm/container.h"
#include "audit/causes.h"
#include "audit/codes.h"
#include "audit/shown.h"
#include "engine/overseer.h"
#include "project/cell_problems.h"
#include "project/codes.h"
#include "project/problems.h"
#include "project/values/book_of.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// For the calculation, and as long again for the causes. Steps end the work long before, in any
// workbook that Excel itself would calculate in a moment.
constexpr int64_t kStepsForCheckedFormula = 200'000'000;

// The edits to a fill's text, as they are in one of its cells.
class Mover {
 public:
  Mover(const std::string& formula, Offset by) : by_(by) {
    for (const WrittenArea& each : AreasIn(formula))
      moves_.push_back({each.span, Shifted(each.area, by).value_or(each.area).Text()});
  }

  Span Move(Span span) const { return SpanAfter(moves_, span); }
  Edits Move(Edits edits) const {
    for (Edit& edit : edits)
      edit = {Move(edit.span), Shifted(edit.replacement, by_).value_or(edit.replacement)};
    return edits;
  }

 private:
  const Offset by_;
  Edits moves_;
};

class ProblemMaker {
 public:
  explicit ProblemMaker(const Document& book) : book_(book) {}

  void Add(const audit::Cause& cause) {
    const auto [known, is_new] =
        by_culprit_.try_emplace({cause.code, cause.culprit.place}, all_.size());
    // A fill's second cause has fixes that could not be written along with its first's.
    if (is_new || !cause.culprit.place.exists() || all_[known->second].fills.contains(cause.fill)) {
      known->second = all_.size();
      all_.push_back({Describe(cause)});
    } else {
      JoinFixes(cause, &all_[known->second].problem);
    }
    Gathered& own = all_[known->second];
    own.fills.insert(cause.fill);
    absl::c_copy(cause.cells, std::back_inserter(own.cells));
    absl::c_copy(cause.spoiled, std::back_inserter(own.spoiled));
    if (cause.data) AddDataFix(*cause.data, &own);
  }

  std::vector<Problem> Finish() && {
    std::vector<Problem> problems;
    for (Gathered& each : all_) {
      Problem& problem = problems.emplace_back(std::move(each.problem));
      problem.count = each.cells.size();
      problem.cells = RangesOf(std::move(each.cells));
      problem.spoils = each.spoiled.size();
      problem.spoiled = RangesOf(std::move(each.spoiled));
      for (auto& [place, cell] : each.retyped) problem.data_fix.cells.push_back(std::move(cell));
    }
    return problems;
  }

 private:
  struct Gathered {
    Problem problem;
    std::set<std::optional<uint32_t>> fills = {};
    std::vector<calc::Place> cells = {};
    std::vector<calc::Place> spoiled = {};
    std::map<calc::Place, CellFix> retyped = {};
  };

  const Cell& CellAt(calc::Place place) const {
    return *book_.grid.sheets[place.sheet].At(place.row, place.column);
  }

  Refill RefillOf(uint32_t site, const audit::Remedy& remedy) const {
    return {site,
            book_.sites[site].origin,
            ApplyEdits(book_.sites[site].formula, remedy.edits),
            {},
            remedy.as_array ? Holding::kAsArray : Holding::kAsUsual};
  }

  Problem Describe(const audit::Cause& cause) const {
    const Cell& cell = CellAt(cause.cells[0]);
    Problem problem = ProblemAt(book_, cause.cells[0].sheet, cell, cause.code, cause.message);
    problem.origin = Problem::kOfValues;
    problem.value = audit::ShownValue(cause.value);
    problem.detail = audit::ShownValue(cause.culprit.value).shown;
    if (const calc::Place culprit = cause.culprit.place; culprit.exists())
      problem.culprit = {culprit.sheet, calc::Rect::Of(culprit).area()};
    if (!cause.fill) return problem;
    const Mover mover(book_.sites[cell.site].formula, book_.OffsetOf(cell));
    problem.span = mover.Move(cause.span);
    for (const audit::Remedy& remedy : cause.remedies) {
      Candidate fix =
          audit::CandidateOf(problem.formula, mover.Move(remedy.edits), cause.code, remedy);
      // Only the first fix can say that it needs an array.
      if (fix.formula.size() > book_.dialect.longest_formula ||
          (remedy.as_array && !problem.fixes.empty()))
        continue;
      if (problem.fixes.empty()) {
        problem.refills = {RefillOf(cell.site, remedy)};
        problem.holding = problem.refills[0].holding;
        problem.only_hides = remedy.only_hides;
      }
      problem.fixes.push_back(std::move(fix));
    }
    return problem;
  }

  // The best fix goes to the other fill too, if it is of the same kind there.
  void JoinFixes(const audit::Cause& cause, Problem* problem) const {
    if (problem->fixes.empty() || cause.remedies.empty() || !cause.fill) return;
    Candidate& best = problem->fixes[0];
    const audit::Remedy& remedy = cause.remedies[0];
    if (best.edits.empty() ? !remedy.edits.empty() : best.edits[0].wording != remedy.advice) return;
    Refill refill = RefillOf(*cause.fill, remedy);
    if (refill.formula.size() > book_.dialect.longest_formula) return;
    problem->refills.push_back(std::move(refill));
    best.confidence = std::min(best.confidence, remedy.confidence);
    best.mends += remedy.mends;
  }

  void AddDataFix(const audit::DataRemedy& remedy, Gathered* own) const {
    const auto can_write = [&](const audit::Retyping& each) {
      return !book_.grid.sheets[each.place.sheet].IsLaidOut(CellAt(each.place));
    };
    DataFix& fix = own->problem.data_fix;
    if (!absl::c_all_of(remedy.cells, can_write) || (own->retyped.empty() && own->fills.size() > 1))
      return;
    if (own->retyped.empty()) fix.value = audit::ShownValue(remedy.after);
    fix.mends += remedy.mends;
    for (const audit::Retyping& each : remedy.cells) {
      own->retyped.try_emplace(
          each.place, CellFix{PlaceOf(book_.grid.sheets[each.place.sheet].name, each.place.row,
                                      each.place.column),
                              audit::ShownValue(each.before), audit::ShownValue(each.after)});
    }
  }

  const Document& book_;
  std::vector<Gathered> all_;
  std::map<std::pair<absl::string_view, calc::Place>, size_t> by_culprit_;
};

// What we cannot calculate, Excel may have. The error is told where the unknown begins.
std::vector<audit::Cause> FindStoredErrors(const Document& book,
                                           const calc::Calculation& calculation) {
  const auto stored_error = [&](calc::Place place) -> absl::string_view {
    const Cell* cell = book.grid.sheets[place.sheet].At(place.row, place.column);
    const bool has_one = cell != nullptr && cell->has_formula() && cell->type == Cell::kError;
    return has_one ? book.grid.TextOf(*cell) : "";
  };
  static const RE2 kAsked(R"(\bNA\(\)|#N/A)");
  std::vector<audit::Cause> causes;
  std::map<std::pair<uint32_t, absl::string_view>, size_t> by_fill;
  for (const calc::FormulaCell& formula : calculation.book().formulas) {
    const calc::Value& value = calculation.cells().At(formula.place());
    const absl::string_view error = value.is_unknown() ? stored_error(formula.place()) : "";
    const std::optional<calc::Error> known = calc::ErrorOf(error);
    if (!known || formula.fill >= book.sites.size()) continue;
    if (*known == calc::Error::kNA && RE2::PartialMatch(book.sites[formula.fill].formula, kAsked))
      continue;
    const calc::FormulaCell* origin = calculation.book().FormulaAt(value.origin());
    if (origin == nullptr || origin->fill >= book.sites.size() ||
        stored_error(value.origin()) != error)
      origin = &formula;
    const auto [index, is_new] = by_fill.try_emplace({origin->fill, error}, causes.size());
    if (is_new) {
      causes.push_back({.code = audit::kErrorValue,
                        .message = Say("error-value.stored",
                                       "{error} is stored here. It cannot be traced, as {cause}",
                                       {{"error", error}, {"cause", value.cause()}}),
                        .fill = {},
                        .cells = {origin->place()},
                        .value = *known});
    }
    audit::Cause& cause = causes[index->second];
    if (formula.place() != cause.cells[0])
      (origin == &formula ? cause.cells : cause.spoiled).push_back(formula.place());
  }
  return causes;
}

}  // namespace

std::optional<calc::Calculation> CalculateToCheck(const Project& project,
                                                  std::chrono::seconds time) {
  absl::StatusOr<calc::Book> book = BookOf(project.book(), project.language());
  if (!book.ok() || book->formulas.empty() || Oversight::Halted()) return std::nullopt;
  return calc::Calculation(project.language(), *std::move(book),
                           audit::OptionsToCheck(time, kStepsForCheckedFormula));
}

std::vector<Problem> FindValueProblems(const Project& project, calc::Calculation& calculation) {
  const Document& book = project.book();
  bool is_late = calculation.is_late();
  calculation.Allow(kTimeForValues);
  ProblemMaker maker(book);
  for (const audit::Cause& cause : audit::FindCauses(calculation)) maker.Add(cause);
  for (const audit::Cause& cause : FindStoredErrors(book, calculation)) maker.Add(cause);
  std::vector<Problem> problems = std::move(maker).Finish();
  is_late |= calculation.is_late();
  calculation.Allow(kTimeForValues);
  if (is_late) {
    problems.push_back(
        ProblemWith("workbook", "", kTooLarge,
                    Say("too-large.values",
                        "Some values were not checked, as they take too long to calculate")));
    problems.back().severity = Severity::kWarning;
  }
  return problems;
}

}  // namespace lastmile
