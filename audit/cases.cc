#include "audit/cases.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "audit/codes.h"
#include "audit/signs/errors.h"
#include "audit/signs/watcher.h"
#include "audit/watch/texts.h"
#include "calc/values/coercion.h"
#include "engine/overseer.h"

namespace lastmile::audit {
namespace {

const char* CodeOfSilent(Sign::Kind kind) {
  switch (kind) {
    case Sign::kUnsorted:
      return kUnsortedKeys;
    case Sign::kNumberAsText:
      return kNumberAsText;
    case Sign::kTextCompared:
      return kTextCompared;
    case Sign::kNeverMatches:
      return kNeverMatches;
    case Sign::kYearInTotal:
    case Sign::kHeadingRead:
      return kHeadingReference;
    case Sign::kEmptyFactor:
      return kEmptyReference;
    default:
      return kKeyMismatch;
  }
}

// A guard is there for rows that have no data yet, or no answer. These are never that.
bool IsFaultOfFormula(const Sign& sign) {
  return sign.kind == Sign::kPastTable || sign.kind == Sign::kSizes ||
         (sign.kind == Sign::kLostReference && !sign.culprit.value.is_text()) ||
         sign.kind == Sign::kNotInLine || sign.kind == Sign::kUnknownName;
}

// And these are no longer, once they are so in every row.
bool IsFaultOfAll(const Sign& sign) {
  // A list of days, such as holidays, may well have none of these.
  return (sign.kind == Sign::kKeyMissing && !IsRecentDay(sign.culprit.value)) ||
         sign.kind == Sign::kKeyOutside ||
         (sign.kind == Sign::kNotNumber && !sign.culprit.value.text().empty());
}

class Gatherer {
 public:
  Gatherer(calc::Calculation& calculation, Survey& survey)
      : calculation_(calculation), survey_(survey) {
    all_.fills.resize(book_.fills.size());
    all_.matches_keys.resize(book_.fills.size());
    all_.has_sign.resize(book_.formulas.size());
    for (const FormulaCell& cell : book_.formulas) {
      all_.fills[cell.fill].push_back(&cell);
      NoteErrors(cell);
    }
  }

  Cases Run(std::optional<uint32_t> only) && {
    for (uint32_t fill = 0; fill < all_.fills.size() && !Oversight::Halted(); ++fill) {
      for (const FormulaCell::Style style :
           {FormulaCell::kPlain, FormulaCell::kArray, FormulaCell::kDynamic}) {
        if (only.value_or(fill) == fill) Watch(fill, style);
      }
    }
    if (!only) BlameHeadings();
    std::erase_if(all_.cases,
                  [&](const Case& each) { return each.signs.empty() || IsHandled(each); });
    for (Case& each : all_.cases) absl::c_sort(each.patient.spoiled);
    return std::move(all_);
  }

 private:
  // What one guard has seen.
  struct Guard {
    bool has_passed = false;
    FormulaCells cells;
    std::vector<Sign> signs;
    Value error;
  };

  void NoteErrors(const FormulaCell& cell) {
    const Rect& extent = calculation_.ExtentOf(cell);
    bool is_noted = false;
    const auto note = [&](const Value& value, uint32_t, uint32_t) {
      if (!value.is_error() || std::exchange(is_noted, true)) return;
      const FormulaCell* origin =
          value.origin() == cell.place() ? &cell : book_.FormulaAt(value.origin());
      if (origin == &cell) {
        begun_.emplace(&cell, value);
        has_begun_.insert(cell.fill);
      } else {
        (origin != nullptr ? spoiled_by_[origin] : all_.typed_errors[value.origin()])
            .push_back(&cell);
      }
    };
    if (extent.is_cell()) return note(calculation_.cells().At(cell.place()), 0, 0);
    Range(extent, calculation_.cells()).ForEach(note);
  }

  void Watch(uint32_t fill, FormulaCell::Style style) {
    const FormulaCells& cells = all_.fills[fill];
    if (absl::c_none_of(cells, [&](const FormulaCell* cell) { return cell->style == style; }))
      return;
    Probe probe(calculation_, book_.fills[fill], calculation_.CellsOf(fill), style);
    if (!probe.parses()) return;
    Watcher watcher(probe, survey_);
    all_.matches_keys[fill] = watcher.matches_keys();
    const bool has_errors = has_begun_.contains(fill);
    by_kind_.clear();
    std::map<NodeIndex, Guard> guards;
    bool watches = watcher.has_work();
    for (const FormulaCell* cell : cells) {
      if ((!watches && !has_errors) || Oversight::Halted()) break;
      const auto error = has_errors ? begun_.find(cell) : begun_.end();
      if (cell->style != style || (!watches && error == begun_.end())) continue;
      const Value& value = calculation_.cells().At(cell->place());
      if (value.is_unknown()) continue;
      const Watcher::Sighting& seen = watcher.Run(*cell);
      if (seen.outcome.value.is_unknown()) continue;
      watches = watcher.watches_each() || !seen.signs.empty();
      if (!begun_.empty()) NoteTested(seen);
      if (error != begun_.end()) {
        AddError(probe, seen, *cell, error->second);
      } else if (!value.is_error()) {
        for (const Sign& sign : seen.signs) Add(CodeOfSilent(sign.kind), *cell, sign);
        NoteGuards(probe, seen, *cell, &guards);
      }
    }
    for (auto& [node, guard] : guards) {
      constexpr size_t kLeastRows = 3;
      if (guard.has_passed || guard.signs.empty() ||
          (guard.cells.size() < kLeastRows && !IsFaultOfFormula(guard.signs[0])))
        continue;
      std::erase_if(guard.signs,
                    [kind = guard.signs[0].kind, at = guard.signs[0].node](const Sign& sign) {
                      return sign.kind != kind || sign.node != at;
                    });
      all_.cases.push_back(
          {kHiddenError, {cells, std::move(guard.cells), {}}, std::move(guard.signs), guard.error});
    }
  }

  Case& Add(const char* code, const FormulaCell& cell, const Sign& sign) {
    // One change mends these wherever they are in the formula.
    const bool is_anywhere = sign.kind == Sign::kTextCompared || sign.kind == Sign::kNotNumber ||
                             sign.kind == Sign::kNumberAsText;
    const auto [known, is_new] = by_kind_.try_emplace(
        {code, sign.kind, is_anywhere ? kNoNode : sign.node}, all_.cases.size());
    if (is_new) all_.cases.push_back({code, {all_.fills[cell.fill], {}, {}}, {}});
    Case& found = all_.cases[known->second];
    if (is_new || found.patient.bad.back() != &cell) found.patient.bad.push_back(&cell);
    found.signs.push_back(sign);
    all_.has_sign[&cell - book_.formulas.data()] = true;
    return found;
  }

  void AddError(const Probe& probe, const Watcher::Sighting& seen, const FormulaCell& cell,
                const Value& error) {
    const bool gives_it = seen.outcome.value.Is(error.error()) ||
                          FirstErrorIn({seen.outcome.all, calculation_.cells()}).Is(error.error());
    Sign sign = gives_it                  ? TraceError(probe, probe.top(), error.error(), survey_)
                : error.Is(Error::kSpill) ? WhyBlocked(probe, seen.outcome)
                                          : Sign{Sign::kPadded, probe.top()};
    if (sign.kind == Sign::kAsked) return;
    // What is silent elsewhere may be why there is nothing to divide by, or to average.
    for (const Sign& silent : seen.signs) {
      const NodeIndex suspect = sign.kind == Sign::kZero ? sign.operand : sign.node;
      if ((sign.kind == Sign::kZero || sign.kind == Sign::kNoNumbers) &&
          (silent.operand == suspect || silent.node == suspect))
        sign = silent;
    }
    // Keys out of order give an error in some cells and a wrong value in others.
    const bool is_of_order = sign.kind == Sign::kUnsorted;
    Case& found = Add(is_of_order ? kUnsortedKeys : kErrorValue, cell, sign);
    if (found.error.is_blank() && !is_of_order) found.error = error;
    if (const auto spoiled = spoiled_by_.find(&cell); spoiled != spoiled_by_.end())
      absl::c_copy(spoiled->second, std::back_inserter(found.patient.spoiled));
  }

  void NoteGuards(const Probe& probe, const Watcher::Sighting& seen, const FormulaCell& cell,
                  std::map<NodeIndex, Guard>* guards) {
    for (const auto& [node, failed] : seen.guarded) {
      Guard& guard = (*guards)[node];
      guard.has_passed |= !failed || !seen.signs.empty();
      // In a lambda, only its last run can still be seen.
      if (guard.has_passed || !probe.ValueOf(node).is_error() ||
          (!guard.cells.empty() && guard.cells.back() == &cell))
        continue;
      const Sign sign = TraceError(probe, node, probe.ValueOf(node).error(), survey_);
      if (!IsFaultOfFormula(sign) && !IsFaultOfAll(sign)) continue;
      if (guard.cells.empty()) guard.error = probe.ValueOf(node);
      guard.cells.push_back(&cell);
      guard.signs.push_back(sign);
    }
  }

  void NoteTested(const Watcher::Sighting& seen) {
    constexpr size_t kMostRanges = 256;
    for (const Rect& cells : seen.tested) {
      if (cells.is_cell()) {
        tested_cells_.insert(book_.FormulaAt(cells.corner()));
      } else if (tested_ranges_.size() < kMostRanges &&
                 !absl::c_linear_search(tested_ranges_, cells)) {
        tested_ranges_.push_back(cells);
      }
    }
  }

  // The cells are steps on the way, and what reads them expects their errors.
  bool IsHandled(const Case& found) const {
    const Sign& sign = found.signs[0];
    if (found.code != kErrorValue || !found.patient.spoiled.empty() || sign.kind < Sign::kAsked ||
        IsFaultOfFormula(sign))
      return false;
    return absl::c_all_of(found.patient.bad, [&](const FormulaCell* cell) {
      return tested_cells_.contains(cell) || absl::c_any_of(tested_ranges_, [&](const Rect& cells) {
               return cells.Holds(cell->cells);
             });
    });
  }

  // Text where a number is needed may have come through a formula that reads one row too high.
  void BlameHeadings() {
    absl::flat_hash_map<const FormulaCell*, size_t> blamed;
    for (size_t i = 0, count = all_.cases.size(); i < count; ++i) {
      const Sign sign = all_.cases[i].signs[0];
      const FormulaCell* source = book_.FormulaAt(sign.culprit.place);
      if (all_.cases[i].code != kErrorValue || sign.kind != Sign::kNotNumber || source == nullptr ||
          absl::c_any_of(all_.cases[i].signs, [&](const Sign& each) {
            return each.culprit.place != sign.culprit.place;
          }))
        continue;
      const std::optional<Sign> read = FindHeadingRead(*source, sign.culprit.value);
      if (!read) continue;
      const auto [known, is_new] = blamed.try_emplace(source, all_.cases.size());
      if (is_new)
        all_.cases.push_back(
            {kHeadingReference, {all_.fills[source->fill], {source}, {}}, {*read}});
      FormulaCells& spoiled = all_.cases[known->second].patient.spoiled;
      absl::c_copy(all_.cases[i].patient.bad, std::back_inserter(spoiled));
      absl::c_copy(all_.cases[i].patient.spoiled, std::back_inserter(spoiled));
      all_.cases[i].signs.clear();
    }
  }

  std::optional<Sign> FindHeadingRead(const FormulaCell& cell, const Value& text) {
    Probe probe(calculation_, book_.fills[cell.fill], calculation_.CellsOf(cell.fill), cell.style);
    probe.Run(cell);
    for (NodeIndex node = 0; probe.parses() && node < probe.tree().root(); ++node) {
      const std::optional<Datum> one = probe.HasRun(node) ? probe.OneOf(node) : std::nullopt;
      if (one && survey_.IsHeading(one->place) && calc::SameKey(one->value, text))
        return Sign{Sign::kHeadingRead, node, node, kNoNode, *one};
    }
    return std::nullopt;
  }

  calc::Calculation& calculation_;
  Survey& survey_;
  const calc::Book& book_ = calculation_.book();
  Cases all_;
  absl::flat_hash_map<const FormulaCell*, Value> begun_;  // The errors that begin in each.
  absl::flat_hash_set<uint32_t> has_begun_;               // The fills of those.
  absl::flat_hash_map<const FormulaCell*, FormulaCells> spoiled_by_;
  absl::flat_hash_set<const FormulaCell*> tested_cells_;
  std::vector<Rect> tested_ranges_;
  // The cases of the fill that is being watched.
  std::map<std::tuple<absl::string_view, Sign::Kind, NodeIndex>, size_t> by_kind_;
};

}  // namespace

Cases GatherCases(calc::Calculation& calculation, Survey& survey, std::optional<uint32_t> only) {
  return Gatherer(calculation, survey).Run(only);
}

}  // namespace lastmile::audit
