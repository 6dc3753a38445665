#include "audit/causes.h"

#include <ctime>

#include "absl/algorithm/container.h"
#include "audit/cases.h"
#include "audit/codes.h"
#include "audit/mend/proposals.h"
#include "audit/signs/watcher.h"
#include "audit/watch/texts.h"
#include "calc/values/coercion.h"
#include "engine/overseer.h"

namespace lastmile::audit {
namespace {

// A step is a few nanoseconds. Past these, a cause gets no remedy.
constexpr int64_t kStepsForTrial = 400'000'000;
constexpr int64_t kStepsForAllTrials = 2'000'000'000;
constexpr size_t kMostRemedies = 3;
// A fix is written into all the cells of its fill, even those in which it could not be judged.
constexpr double kMostIfNotAllRun = 0.45;

std::vector<Place> PlacesOf(const FormulaCells& cells) {
  std::vector<Place> places;
  places.reserve(cells.size());
  for (const FormulaCell* cell : cells) places.push_back(cell->place());
  return places;
}

class Doctor {
 public:
  Doctor(calc::Calculation& calculation, Survey& survey, const Cases& all, const Case& found,
         int64_t limit)
      : calculation_(calculation), survey_(survey), all_(all), case_(found), limit_(limit) {}

  std::optional<Cause> Run() {
    probe_.Run(*patient_.bad[0]);
    for (Change& change : ProposeChanges(probe_, case_.signs, survey_)) Try(std::move(change));
    std::vector<Retyping> retypings = ProposeRetypings(calculation_, case_.signs, survey_);
    // All of them are evidence, but only some can be typed in, and only if that harms nothing.
    if (NeedsEvidence()) Try(retypings, {});
    std::erase_if(retypings, [&](const Retyping& each) { return !CanBeTyped(each); });
    const std::optional<std::vector<Bystander>> bystanders = BystandersOf(retypings);
    const std::optional<Recovery> retyped = bystanders ? Try(retypings, *bystanders) : std::nullopt;

    // That a cell would be different is the evidence for what gives no error.
    FormulaCells cells;
    std::optional<size_t> first;
    for (size_t i = 0; i < patient_.bad.size(); ++i) {
      if (NeedsEvidence() && !differs_[i]) continue;
      cells.push_back(patient_.bad[i]);
      first = first.value_or(i);
    }
    if (!first) return std::nullopt;
    Cause cause = Describe(*cells[0]);
    cause.cells = PlacesOf(cells);
    cause.spoiled = PlacesOf(patient_.spoiled);
    for (auto& [change, recovery] : tried_) {
      // An exact match is right in all the cells, though some may have been right by luck.
      const bool suits_all = sign_.kind == Sign::kUnsorted;
      if (recovery.mended == 0 && !suits_all) continue;
      const double share =
          suits_all ? 1 : static_cast<double>(recovery.mended) / static_cast<double>(cells.size());
      const double confidence =
          std::min(change.confidence * share, HasUnknownCells() ? kMostIfNotAllRun : 1);
      cause.remedies.push_back({std::move(change.edits), change.advice,
                                std::ceil(confidence * 100 - 1e-6) / 100, change.needs_array,
                                recovery.values[*first], recovery.mended + recovery.unspoiled,
                                change.only_hides});
    }
    Rank(&cause.remedies);
    if (retyped && retyped->mended > 0)
      cause.data = {std::move(retypings), retyped->values[*first],
                    retyped->mended + retyped->unspoiled};
    return cause;
  }

 private:
  int64_t Steps() const { return std::min(kStepsForTrial, limit_ - calculation_.steps_tried()); }

  bool HasUnknownCells() const {
    return absl::c_any_of(patient_.fill, [&](const FormulaCell* cell) {
      return calculation_.cells().At(cell->place()).is_unknown();
    });
  }

  bool NeedsEvidence() const {
    if (!case_.error.is_blank() || sign_.kind == Sign::kUnsorted) return false;
    return sign_.kind != Sign::kNeverMatches || patient_.bad.size() < patient_.fill.size();
  }

  void NoteMended(const Recovery& recovery) {
    for (size_t i = 0; i < differs_.size(); ++i) differs_[i] = differs_[i] || recovery.is_mended[i];
  }

  // A date, a percentage or a sum of money would need a format too.
  bool CanBeTyped(const Retyping& retyping) const {
    return calculation_.book().constants.At(retyping.place).is_text() &&
           (retyping.after.is_text() || IsPlainNumber(retyping.before.text()));
  }

  std::optional<std::vector<Bystander>> BystandersOf(absl::Span<const Retyping> retypings) {
    std::vector<Place> places;
    for (const Retyping& each : retypings) places.push_back(each.place);
    const std::optional<std::vector<uint32_t>> fills =
        places.empty() ? std::nullopt : survey_.ReadersOf(places);
    if (!fills) return std::nullopt;
    std::vector<Bystander> bystanders;
    for (const uint32_t fill : *fills) {
      for (const FormulaCell* cell : all_.fills[fill]) {
        // One with a sign of its own is meant to change.
        const bool has_sign = all_.has_sign[cell - calculation_.book().formulas.data()];
        bystanders.push_back({cell, all_.matches_keys[fill] && !has_sign});
      }
    }
    return bystanders;
  }

  std::optional<Recovery> Try(absl::Span<const Retyping> retypings,
                              absl::Span<const Bystander> bystanders) {
    if (retypings.empty() || Steps() <= 0) return std::nullopt;
    std::optional<Recovery> recovery =
        TryRetypings(calculation_, patient_, retypings, bystanders, Steps());
    if (recovery) NoteMended(*recovery);
    return recovery;
  }

  void Try(Change change) {
    // A guard inside a guard mends nothing.
    if (Steps() <= 0 || (change.only_hides && case_.code != kErrorValue)) return;
    change.needs_array &= probe_.style() == FormulaCell::kPlain;
    std::optional<Recovery> recovery =
        TryFormula(calculation_, patient_, ApplyEdits(fill_.formula, change.edits),
                   change.needs_array, Steps());
    if (!recovery) return;
    NoteMended(*recovery);
    tried_.emplace_back(std::move(change), *std::move(recovery));
  }

  static void Rank(std::vector<Remedy>* remedies) {
    absl::c_stable_sort(*remedies, [](const Remedy& a, const Remedy& b) {
      return std::pair(a.confidence, a.mends) > std::pair(b.confidence, b.mends);
    });
    if (remedies->size() > kMostRemedies) remedies->resize(kMostRemedies);
  }

  // The sign of that cell, which is the first unless the cells before it showed no harm.
  Sign SignIn(const FormulaCell& cell) {
    if (&cell == patient_.bad[0]) {
      probe_.Run(cell);
      return sign_;
    }
    Watcher watcher(probe_, survey_);
    const std::vector<Sign>& signs = watcher.Run(cell).signs;
    const auto own =
        absl::c_find_if(signs, [&](const Sign& each) { return each.kind == sign_.kind; });
    return own != signs.end() ? *own : sign_;
  }

  Wording MessageOf(const Sign& sign) const {
    if (case_.code != kHiddenError && case_.code != kErrorValue)
      return Explain(probe_, sign, /*stands_alone=*/true);
    // TRANSLATORS: {error} is a value such as #N/A, and {cause} is one of the clauses cause.*.
    constexpr Phrase kShown = Phrase("error-value", "{error}: {cause}");
    // TRANSLATORS: A guard is a call such as IFERROR. {cause} is one of the clauses cause.*.
    constexpr Phrase kHidden = Phrase("hidden-error", "The guard hides {error}: {cause}");
    constexpr Phrase kAlwaysHidden =
        Phrase("hidden-error.every-row", "The guard hides {error} in every row: {cause}");
    return Say(case_.code == kErrorValue ? kShown
               : patient_.bad.size() > 1 ? kAlwaysHidden
                                         : kHidden,
               {{"error", LocalTerm{calc::Shown(case_.error)}},
                {"cause", Explain(probe_, sign, /*stands_alone=*/false)}});
  }

  Cause Describe(const FormulaCell& cell) {
    const Sign sign = SignIn(cell);
    const bool is_other = sign.kind == Sign::kKeyBySpaces && BlemishesOf(sign.culprit.value) == 0;
    return {.code = case_.code,
            .message = MessageOf(sign),
            .fill = cell.fill,
            .span = probe_.formula().SpanOf(sign.node),
            .value = case_.code == kErrorValue ? case_.error : calculation_.At(cell.place()),
            .culprit = is_other ? sign.other : sign.culprit};
  }

  calc::Calculation& calculation_;
  Survey& survey_;
  const Cases& all_;
  const Case& case_;
  const int64_t limit_;
  const Patient& patient_ = case_.patient;
  const Sign& sign_ = case_.signs[0];
  const calc::Fill& fill_ = calculation_.book().fills[patient_.bad[0]->fill];
  Probe probe_{calculation_, fill_, calculation_.CellsOf(patient_.bad[0]->fill),
               patient_.bad[0]->style};
  std::vector<std::pair<Change, Recovery>> tried_;
  std::vector<bool> differs_ = std::vector<bool>(patient_.bad.size());  // By bad cell.
};

// One for each column that has some.
void AddTypedErrors(const calc::Calculation& calculation, const Cases& all,
                    std::vector<Cause>* causes) {
  std::map<std::pair<uint16_t, uint16_t>, size_t> by_column;
  for (const auto& [place, spoiled] : all.typed_errors) {
    const auto [known, is_new] = by_column.try_emplace({place.sheet, place.column}, causes->size());
    const Value& error = calculation.At(place);
    if (is_new) {
      causes->push_back({.code = kErrorValue,
                         .message = Say("error-value.typed",
                                        "{error}: the cell holds the error itself, and no formula",
                                        {{"error", LocalTerm{calc::Shown(error)}}}),
                         .fill = {},
                         .value = error});
    }
    Cause& cause = (*causes)[known->second];
    cause.cells.push_back(place);
    absl::c_copy(PlacesOf(spoiled), std::back_inserter(cause.spoiled));
  }
}

}  // namespace

calc::Options OptionsToCheck(std::chrono::duration<double> time_limit, int64_t steps_for_formula) {
  return {.now = absl::CivilSecond(1970) + std::time(nullptr),
          .seed = std::nullopt,
          .time_limit = time_limit,
          .steps_for_formula = steps_for_formula};
}

bool ShowsSign(calc::Calculation& calculation, Survey& survey, const calc::Fill& fill,
               const FormulaCell& cell) {
  Probe probe(calculation, fill, cell.cells, cell.style);
  return probe.parses() && !Watcher(probe, survey).Run(cell).signs.empty();
}

std::vector<Cause> FindCauses(calc::Calculation& calculation, std::optional<uint32_t> only) {
  Survey survey(calculation);
  const Cases all = GatherCases(calculation, survey, only);
  const int64_t limit = calculation.steps_tried() + kStepsForAllTrials;
  std::vector<Cause> causes;
  for (const Case& each : all.cases) {
    if (Oversight::Halted()) break;
    if (std::optional<Cause> cause = Doctor(calculation, survey, all, each, limit).Run())
      causes.push_back(*std::move(cause));
  }
  if (!only) AddTypedErrors(calculation, all, &causes);
  return causes;
}

}  // namespace lastmile::audit
