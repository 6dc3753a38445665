// A total is held against its line: each number there should count once.
#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "audit/watch/texts.h"
#include "engine/overseer.h"
#include "project/cell_problems.h"
#include "project/codes.h"
#include "project/regions/regions.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

using calc::Place;
using calc::Rect;

constexpr double kShortSumConfidence = 0.7;
constexpr double kSkipConfidence = 0.45;
constexpr double kDoubleConfidence = 0.6;
// More are left out on purpose.
constexpr size_t kMostLeftOut = 5;

// Steps along a line, with both ends.
struct Stretch {
  bool Holds(uint32_t step) const { return first <= step && step <= last; }
  bool operator<(const Stretch& other) const { return first < other.first; }

  uint32_t first;
  uint32_t last;
};

// A formula that only adds up, or averages, cells of one line.
struct Total {
  static std::optional<Total> At(Layout& layout, Place place) {
    const Pattern* pattern = layout.PatternOf(layout.At(place));
    if (pattern == nullptr || pattern->total == Pattern::kNone) return std::nullopt;
    std::vector<Rect> terms;
    for (const Pattern::Reference& reference : pattern->references) {
      const std::optional<Rect> cells = pattern->CellsAt(reference, place);
      if (!cells || (!terms.empty() && cells->sheet != terms[0].sheet)) return std::nullopt;
      terms.push_back(*cells);
    }
    const Rect all = absl::c_accumulate(terms, terms[0], std::mem_fn(&Rect::Around));
    if ((all.rows() == 1) == (all.columns() == 1)) return std::nullopt;
    Total total = {place, pattern->total, all.columns() == 1 ? Way::kDown : Way::kAcross,
                   all.corner()};
    for (const Rect& cells : terms)
      total.terms.push_back(total.way == Way::kDown ? Stretch{cells.top, cells.bottom}
                                                    : Stretch{cells.left, cells.right});
    absl::c_sort(total.terms);
    total.end = total.way == Way::kDown ? all.bottom : all.right;
    return total;
  }

  uint32_t begin() const { return terms[0].first; }
  uint32_t own() const { return StepOf(place, way); }
  Place CellAt(int64_t step) const { return Moved(start, way, step - begin()); }
  bool is_in_line() const {
    return start.sheet == place.sheet && LineOf(start, way) == LineOf(place, way);
  }
  bool Counts(uint32_t step) const {
    return absl::c_any_of(terms, [&](const Stretch& term) { return term.Holds(step); });
  }

  Place place;
  Pattern::Total kind;
  Way way;
  Place start;
  uint32_t end = 0;
  std::vector<Stretch> terms = {};
};

class TotalInspector {
 public:
  explicit TotalInspector(Layout& layout) : layout_(layout), problems_(layout.book()) {
    layout.ForEachFormula([&](Place place, const Cell&) {
      std::optional<Total> total = Total::At(layout, place);
      // A running total or a moving average is filled along its line, and is meant to stop short.
      if (!total || absl::c_any_of(std::array{-1, 1}, [&](int side) {
            const Cell* other = layout.At(Moved(place, total->way, side));
            return other != nullptr && other->site == layout.At(place)->site;
          }))
        return;
      if (total->is_in_line()) by_line_[KeyOf(*total)].push_back(all_.size());
      all_.push_back(*std::move(total));
    });
  }

  std::vector<Problem> Run() && {
    for (const Total& total : all_) {
      if (Oversight::Halted()) break;
      if (total.is_in_line() && total.Counts(total.own())) continue;
      if (!FindDoubles(total)) FindLeftOut(total);
    }
    return std::move(problems_).Finish();
  }

 private:
  static std::tuple<uint16_t, Way, uint32_t> KeyOf(const Total& total) {
    return {total.start.sheet, total.way, LineOf(total.start, total.way)};
  }

  // The other totals of its line that stand in a stretch of it.
  std::vector<const Total*> TotalsIn(const Total& total, Stretch stretch) const {
    constexpr size_t kMost = 256;
    std::vector<const Total*> found;
    const auto line = by_line_.find(KeyOf(total));
    if (line == by_line_.end()) return found;
    for (auto index = absl::c_partition_point(
             line->second, [&](size_t each) { return all_[each].own() < stretch.first; });
         index != line->second.end() && all_[*index].own() <= stretch.last && found.size() < kMost;
         ++index) {
      if (&all_[*index] != &total) found.push_back(&all_[*index]);
    }
    return found;
  }

  // With the "$" marks that `like` has.
  static std::string NameOf(const Total& total, Stretch stretch, Corner like = {}) {
    Area area =
        Rect::Of(total.CellAt(stretch.first)).Around(Rect::Of(total.CellAt(stretch.last))).area();
    for (Corner* corner : {&area.first, &area.last})
      *corner = {corner->column, corner->row, like.fixed_column, like.fixed_row};
    return area.Text();
  }

  bool HasNumberIn(const Total& total, Stretch stretch) const {
    constexpr uint32_t kMostLookedAt = 1000;
    for (uint32_t step = stretch.first;
         step <= std::min(stretch.last, stretch.first + kMostLookedAt); ++step) {
      if (layout_.ContentAt(total.CellAt(step)) == Layout::kNumber) return true;
    }
    return false;
  }

  bool FindDoubles(const Total& total) {
    std::vector<const Total*> doubled;
    for (const Total* inner : TotalsIn(total, {total.begin(), total.end})) {
      const bool is_passed_over =
          total.kind == Pattern::kSubtotal && inner->kind == Pattern::kSubtotal;
      if (is_passed_over || !total.Counts(inner->own())) continue;
      if (absl::c_all_of(inner->terms,
                         [&](const Stretch& term) {
                           return total.Counts(term.last) && total.Counts(term.first);
                         }) &&
          HasNumberIn(total, {inner->begin(), inner->end}))
        doubled.push_back(inner);
    }
    if (doubled.empty()) return false;
    const Total& first = *doubled[0];
    CellProblems::Found found = {
        .sheet = total.place.sheet,
        .cell = layout_.At(total.place),
        .code = kDoubleCount,
        .message =
            Say(first.kind == Pattern::kAverage ? Phrase("double-count.average",
                                                         "This takes in {cell}, and also the cells "
                                                         "of {range} that it is the average of")
                                                : Phrase("double-count.total",
                                                         "This takes in {cell}, and also the cells "
                                                         "of {range} that it is the total of"),
                {{"cell", NameOf(total, {first.own(), first.own()})},
                 {"range", NameOf(total, {first.begin(), first.end})}}),
        .advice = Say("remedy.no-subtotals", "Leave the subtotals out"),
        .confidence = kDoubleConfidence};
    const std::string formula = layout_.book().FormulaOf(*found.cell);
    const std::vector<WrittenArea> written = AreasIn(formula);
    if (written.size() == 1 && total.start.sheet == total.place.sheet) {
      std::vector<std::string> parts;
      uint32_t next = total.begin();
      for (const Total* inner : doubled) {
        if (inner->own() > next)
          parts.push_back(NameOf(total, {next, inner->own() - 1}, written[0].area.last));
        next = inner->own() + 1;
      }
      if (next <= total.end && HasNumberIn(total, {next, total.end}))
        parts.push_back(NameOf(total, {next, total.end}, written[0].area.last));
      found.span = written[0].span;
      if (parts.size() <= kMostParts)
        found.fixed = ApplyEdits(formula, {{written[0].span, absl::StrJoin(parts, ",")}});
    }
    problems_.Add(found);
    return true;
  }

  // Whether a cell is made from others of the line, as a subtotal or a share is.
  bool IsDerived(const Total& total, uint32_t step) const {
    const Place place = total.CellAt(step);
    const Pattern* pattern = layout_.PatternOf(layout_.At(place));
    return pattern != nullptr &&
           absl::c_any_of(pattern->references, [&](const Pattern::Reference& reference) {
             const std::optional<Rect> cells = pattern->CellsAt(reference, place);
             return cells && cells->sheet == place.sheet &&
                    LineOf(cells->corner(), total.way) == LineOf(place, total.way);
           });
  }

  // A number that the total would be expected to count, as it counts the one at `like`.
  bool IsTerm(const Total& total, uint32_t step, uint32_t like) const {
    const Cell* cell = layout_.At(total.CellAt(step));
    const Cell* other = layout_.At(total.CellAt(like));
    if (cell == nullptr || layout_.ContentAt(total.CellAt(step)) != Layout::kNumber) return false;
    if (other != nullptr && cell->site == other->site)
      return !cell->has_formula() || !Total::At(layout_, total.CellAt(step)) ||
             Total::At(layout_, total.CellAt(step))->way != total.way;
    // Rows mix all sorts of numbers.
    return total.way == Way::kDown && total.is_in_line() && !IsDerived(total, step);
  }

  // By another total of the line, or by a formula that takes this one further.
  bool IsCountedElsewhere(const Total& total, uint32_t step) const {
    constexpr uint32_t kReach = 200;
    const uint32_t last = std::max(total.own(), total.end) + kReach;
    return absl::c_any_of(TotalsIn(total, {step - std::min(step, kReach), last}),
                          [&](const Total* other) { return other->Counts(step); }) ||
           (total.is_in_line() && IsReadAfter(total, step));
  }

  bool IsReadAfter(const Total& total, uint32_t step) const {
    constexpr int kReach = 30;
    for (int by = 1; by <= kReach; ++by) {
      const Place place = total.CellAt(total.own() + by);
      const Pattern* pattern = layout_.PatternOf(layout_.At(place));
      for (size_t i = 0; pattern != nullptr && i < pattern->references.size(); ++i) {
        if (pattern->CellsAt(pattern->references[i], place) == Rect::Of(total.CellAt(step)))
          return true;
      }
    }
    return false;
  }

  // A number of the size of the whole is a total, a budget or last year's, and one against all the
  // others' sign is an outlay.
  bool HasOtherSize(const Total& total, uint32_t step) const {
    constexpr uint32_t kMostAdded = 1000;
    const double own = layout_.NumberAt(total.CellAt(step)).value_or(0);
    double sum = 0;
    double least = HUGE_VAL;
    double most = 0;
    size_t count = 0;
    for (uint32_t at = total.begin(); at <= std::min(total.end, total.begin() + kMostAdded); ++at) {
      const std::optional<double> term =
          total.Counts(at) ? layout_.NumberAt(total.CellAt(at)) : std::nullopt;
      if (!term) continue;
      sum += *term;
      least = std::min(least, *term);
      most = std::max(most, *term);
      ++count;
    }
    constexpr double kRounding = 1e-5;
    if (sum != 0 && std::abs(sum - own) <= kRounding * std::abs(sum)) return true;
    return count >= 3 && least > 0 &&
           ((own < 0 && step < total.begin()) ||
            (own > 2 * most && own > 0.75 * sum && own < 1.33 * sum));
  }

  // The text that names a cell of the line: beside its row, or over its column.
  std::string LabelOf(const Total& total, uint32_t step) const {
    constexpr int kReach = 200;
    for (int by = 1; by <= kReach; ++by) {
      const Cell* cell = layout_.At(Moved(total.CellAt(step), Crossing(total.way), -by));
      if (cell != nullptr && cell->type == Cell::kText)
        return std::string(layout_.book().grid.TextOf(*cell));
    }
    return "";
  }

  // Labels of one series, such as Q1 and Q2 or Jan and Feb, have one stem.
  static std::string StemOf(std::string label) {
    static const RE2 kMonth(R"((?i)^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)");
    RE2::Replace(&label, kMonth, "0");
    const size_t digits = std::erase_if(label, absl::ascii_isdigit);
    return digits > 0 ? label + "0" : "";
  }

  // The terms are a series that it is not one of, or it is set in under them, as "of which" is.
  bool HasOtherLabel(const Total& total, uint32_t step) const {
    const std::string own = LabelOf(total, step);
    const std::string first = LabelOf(total, total.begin());
    const std::string last = LabelOf(total, total.end);
    const auto is_set_in = [](const std::string& label) {
      return !label.empty() && (label[0] == ' ' || absl::ascii_islower(label[0]));
    };
    return !own.empty() && first != last && !StemOf(first).empty() && StemOf(first) == StemOf(last)
               ? StemOf(own) != StemOf(first)
               : total.way == Way::kDown && is_set_in(own) && !is_set_in(first) && !is_set_in(last);
  }

  // Rows are usually all of one kind. Columns with names of their own are not.
  bool IsPlainList(const Total& total, uint32_t step) const {
    const std::string label = LabelOf(total, step);
    return total.way == Way::kDown || label.empty() || !StemOf(label).empty();
  }

  // A year, a date or the number of a period over its column, or any number in a row of headings.
  bool IsHeading(const Total& total, uint32_t step) const {
    constexpr int kReach = 12;
    const Place place = total.CellAt(step);
    const Way across = Crossing(total.way);
    for (int by = -kReach; by <= kReach; ++by) {
      const Place beside = Moved(place, across, by);
      if (layout_.ContentAt(beside) == Layout::kText &&
          layout_.ContentAt(Moved(beside, total.way, 1)) == Layout::kNumber)
        return true;
    }
    const auto is_time = [](double number) {
      return audit::IsYear(number) || (audit::IsRecentDay(number) && number == std::trunc(number));
    };
    const double own = layout_.NumberAt(place).value_or(0);
    if (is_time(own) && !is_time(layout_.NumberAt(total.CellAt(step + 1)).value_or(0))) return true;
    return layout_.NumberAt(Moved(place, across, -1)) == own - 1 ||
           layout_.NumberAt(Moved(place, across, 1)) == own + 1;
  }

  std::vector<uint32_t> LeftOutAtEnd(const Total& total) const {
    std::vector<uint32_t> steps;
    if (!total.is_in_line() || total.own() < total.end) {
      // With the total elsewhere, nothing but the list's own end shows how far it should go.
      if (total.way == Way::kDown && total.terms.size() == 1 &&
          IsTerm(total, total.end + 1, total.end) &&
          layout_.At(total.CellAt(total.end + 2)) == nullptr)
        steps.push_back(total.end + 1);
      return steps;
    }
    constexpr uint32_t kMostBetween = 12;
    if (total.own() - total.end > kMostBetween) return steps;
    for (uint32_t step = total.end + 1; step < total.own(); ++step) {
      if (layout_.ContentAt(total.CellAt(step)) != Layout::kNumber) continue;
      if (!IsTerm(total, step, total.end)) return {};
      steps.push_back(step);
    }
    // A total that stands well apart from its list may be of a part of it.
    return steps.empty() || total.own() - steps.back() <= 2 ? steps : std::vector<uint32_t>();
  }

  std::vector<uint32_t> LeftOutAtStart(const Total& total) const {
    std::vector<uint32_t> steps;
    if (!total.is_in_line() || total.own() < total.end ||
        layout_.ContentAt(total.start) != Layout::kNumber)
      return steps;
    for (uint32_t step = total.begin() - 1; step > 0 && steps.size() <= kMostLeftOut; --step) {
      if (layout_.ContentAt(total.CellAt(step)) != Layout::kNumber || IsHeading(total, step)) break;
      // The section before has ended.
      if (IsDerived(total, step) && !IsTerm(total, step, total.begin())) return {};
      // What comes first in a row is as likely to name it or to price it.
      if (!IsTerm(total, step, total.begin()) ||
          (total.way == Way::kAcross &&
           (!layout_.At(total.CellAt(step))->has_formula() ||
            layout_.book().sites[layout_.At(total.place)->site].count > 1)))
        return {};
      steps.insert(steps.begin(), step);
    }
    return steps;
  }

  std::vector<uint32_t> Skipped(const Total& total) const {
    std::vector<uint32_t> steps;
    constexpr size_t kLeastTerms = 3;
    if (total.terms.size() < kLeastTerms || !total.is_in_line()) return steps;
    for (size_t i = 0; i + 1 < total.terms.size(); ++i) {
      const uint32_t last = total.terms[i].last;
      if (total.terms[i + 1].first > last + 1 + kMostLeftOut) return {};
      for (uint32_t step = last + 1; step < total.terms[i + 1].first; ++step) {
        if (layout_.ContentAt(total.CellAt(step)) != Layout::kNumber || total.Counts(step))
          continue;
        if (!IsTerm(total, step, last) || IsDerived(total, last) ||
            IsDerived(total, total.terms[i + 1].first))
          return {};
        steps.push_back(step);
      }
    }
    return 3 * steps.size() <= total.terms.size() ? steps : std::vector<uint32_t>();
  }

  void FindLeftOut(const Total& total) {
    std::vector<uint32_t> left_out;
    size_t counted = 0;
    for (const Stretch& term : total.terms) counted += term.last - term.first + 1;
    // A few cells that are picked from a list are not meant to be all of it.
    if (total.terms.size() > 1 &&
        (counted < 3 || 3 * counted < 2 * (total.end - total.begin() + 1)))
      return;
    for (const auto find : {&TotalInspector::LeftOutAtStart, &TotalInspector::Skipped,
                            &TotalInspector::LeftOutAtEnd}) {
      const std::vector<uint32_t> steps = (this->*find)(total);
      const auto is_excused = [&](uint32_t step) {
        return IsCountedElsewhere(total, step) || HasOtherLabel(total, step) ||
               HasOtherSize(total, step);
      };
      if (steps.size() <= std::min(kMostLeftOut, counted) && absl::c_none_of(steps, is_excused) &&
          absl::c_any_of(steps, [&](uint32_t step) {
            return step > total.begin() || layout_.NumberAt(total.CellAt(step)) != 0.0;
          }))
        absl::c_copy(steps, std::back_inserter(left_out));
    }
    if (!left_out.empty()) ReportLeftOut(total, left_out);
  }

  void ReportLeftOut(const Total& total, const std::vector<uint32_t>& steps) {
    const Cell* cell = layout_.At(total.place);
    const std::string formula = layout_.book().FormulaOf(*cell);
    const std::vector<WrittenArea> written = AreasIn(formula);
    if (written.size() != total.terms.size()) return;
    std::vector<std::string> names;
    names.reserve(steps.size());
    for (const uint32_t step : steps) names.push_back(NameOf(total, {step, step}));
    const bool is_range = written.size() == 1;
    Edit edit = {written.back().span, ""};
    Area area = written.back().area;
    if (is_range) {
      const bool is_down = total.way == Way::kDown;
      (is_down ? area.first.row : area.first.column) = std::min(total.begin(), steps.front());
      (is_down ? area.last.row : area.last.column) = std::max(total.end, steps.back());
      edit.replacement = area.Text();
    } else {
      const std::string mark = layout_.PatternOf(cell)->references.back().is_argument ? "," : "+";
      edit.replacement = absl::StrCat(edit.span.In(formula), mark, absl::StrJoin(names, mark));
    }
    const bool is_last = is_range && steps.size() == 1 && steps[0] == total.end + 1;
    problems_.Add(
        {.sheet = total.place.sheet,
         .cell = cell,
         .code = kShortSum,
         .message = Say(is_last    ? Phrase("short-sum.last-cell",
                                            "The range stops one cell short, and leaves out {cells}")
                        : is_range ? Phrase("short-sum.range", "The range leaves out {cells}")
                                   : Phrase("short-sum.total", "The total leaves out {cells}"),
                        {{"cells", SayList(names)}}),
         .span = is_range ? edit.span : Span(),
         .fixed = ApplyEdits(formula, {edit}),
         .advice = is_last ? Say("remedy.last-cell", "Take in the last cell")
                           : Say("remedy.left-out-cells", "Take in the cells that are left out"),
         .confidence = is_range && steps.front() > total.end && IsPlainList(total, steps.back())
                           ? kShortSumConfidence
                           : kSkipConfidence,
         .detail = absl::StrCat(steps.size())});
  }

  static constexpr size_t kMostParts = 24;

  Layout& layout_;
  CellProblems problems_;
  std::vector<Total> all_;
  // The indices of those that stand in their own line, in its order.
  absl::flat_hash_map<std::tuple<uint16_t, Way, uint32_t>, std::vector<size_t>> by_line_;
};

}  // namespace

std::vector<Problem> FindWrongTotals(Layout& layout) { return TotalInspector(layout).Run(); }

}  // namespace lastmile
