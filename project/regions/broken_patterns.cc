// Each line is cut into runs of like cells. A short run is odd if the runs beside it have one
// pattern, and nothing shows that it is meant to differ.
#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "engine/overseer.h"
#include "project/cell_problems.h"
#include "project/codes.h"
#include "project/regions/regions.h"

namespace lastmile {
namespace {

using calc::Place;
using Line = std::vector<const Cell*>;

// A reference that misses by a little, in the middle of a pattern, is seldom meant. Any other odd
// cell may well be.
constexpr double kSlipConfidence = 0.6;
constexpr double kOddConfidence = 0.45;
constexpr size_t kLongestOddRun = 4;

// From the slightest.
enum class Difference : uint8_t {
  kReferences,
  kAddedConstant,
  kLostTerm,
  kFunction,
  kLiteral,
  kCrossing,
  kOther,
  kTyped
};

// `neighbours` names the cells that have the usual formula.
Wording DescribeDifference(Difference difference, const Wording& neighbours) {
  constexpr Phrase kWords[] = {
      Phrase("broken-pattern.references",
             // TRANSLATORS: In each broken-pattern.*, {neighbours} is one of neighbours.*.
             "{neighbours} have one formula, and this one reads other cells"),
      Phrase("broken-pattern.added-constant",
             "{neighbours} have one formula, and this one also has a constant"),
      Phrase("broken-pattern.lost-term",
             "{neighbours} have one formula, and this one lacks a part of it"),
      Phrase("broken-pattern.function",
             "{neighbours} have one formula, and this one does something else with the same cells"),
      Phrase("broken-pattern.literal",
             "{neighbours} have one formula, and this one has another constant"),
      Phrase("broken-pattern.crossing",
             "{neighbours} have one formula, and this one adds up the other way, to another total"),
      Phrase("broken-pattern.other", "{neighbours} have one formula, and this one has another"),
      Phrase("broken-pattern.typed",
             "{neighbours} have one formula, and this one holds a typed number")};
  return Say(kWords[static_cast<size_t>(difference)], {{"neighbours", neighbours}});
}

struct Run {
  const Cell& first() const { return *cells.front(); }
  bool is_typed() const { return !first().has_formula(); }

  absl::Span<const Cell* const> cells;
  uint32_t gap = 0;  // Of empty cells before it. After text, it is more than any.
};

class LineInspector {
 public:
  LineInspector(Layout& layout, uint16_t sheet, Way way, const Line& line)
      : layout_(layout), sheet_(sheet), way_(way) {
    CutIntoRuns(line);
  }

  void Inspect(absl::flat_hash_set<const Cell*>* reported, CellProblems* problems) {
    for (size_t index = 0; index < runs_.size(); ++index) {
      if (Oversight::Halted()) break;
      const Run& run = runs_[index];
      if (run.cells.size() > kLongestOddRun || reported->contains(&run.first())) continue;
      const Run* before =
          index > 0 && IsNear(run) && !runs_[index - 1].is_typed() ? &runs_[index - 1] : nullptr;
      const Run* after =
          index + 1 < runs_.size() && IsNear(runs_[index + 1]) && !runs_[index + 1].is_typed()
              ? &runs_[index + 1]
              : nullptr;
      const bool is_between = before != nullptr && after != nullptr &&
                              layout_.Agrees(before->cells.back(), At(after->first()));
      for (const Run* usual : {before, after}) {
        const Suspect suspect = {run, usual, is_between, index};
        if (usual == nullptr || !IsOdd(suspect)) continue;
        Report(suspect, problems);
        reported->insert(run.cells.begin(), run.cells.end());
        break;
      }
    }
  }

 private:
  static constexpr uint32_t kApart = ~uint32_t{0};

  struct Suspect {
    // The pattern's nearest cell.
    const Cell& model() const { return usual < &run ? *usual->cells.back() : usual->first(); }
    uint32_t gap() const { return std::max(usual, &run)->gap; }

    const Run& run;
    const Run* usual;
    bool is_between;
    size_t index;
  };

  Place At(const Cell& cell) const { return PlaceOf(sheet_, cell); }
  // Tables are often laid out with an empty column between those that they use.
  bool IsNear(const Run& run) const { return run.gap <= (way_ == Way::kAcross ? 1 : 0); }

  void CutIntoRuns(const Line& line) {
    const Cell* last = nullptr;
    for (const Cell* const& cell : line) {
      if (!cell->has_formula() && !cell->is_typed_number()) {
        if (layout_.ContentAt(At(*cell)) != Layout::kEmpty) last = nullptr;
        continue;
      }
      const Run next = {
          {&cell, 1},
          last == nullptr ? kApart : StepOf(At(*cell), way_) - StepOf(At(*last), way_) - 1};
      const bool goes_on = IsNear(next) && (&cell)[-1] == last &&
                           (cell->site == last->site || layout_.Agrees(last, At(*cell)));
      if (goes_on) {
        runs_.back().cells = {runs_.back().cells.data(), runs_.back().cells.size() + 1};
      } else {
        runs_.push_back(next);
      }
      ++in_line_[cell->site];
      last = cell;
    }
  }

  Difference Compare(const Suspect& suspect) const {
    const Pattern* own = layout_.PatternOf(&suspect.run.first());
    const Pattern& usual = *layout_.PatternOf(&suspect.model());
    if (own == nullptr) return Difference::kTyped;
    const Place place = At(suspect.run.first());
    if (own->total == Pattern::kSum && usual.total == Pattern::kSum && ReadsLine(*own, place) &&
        !ReadsLine(usual, place))
      return Difference::kCrossing;
    if (own->skeleton == usual.skeleton) return Difference::kReferences;
    const bool reads_same = CellsRead(*own, place) == CellsRead(usual, place);
    if (own->frame == usual.frame) return reads_same ? Difference::kLiteral : Difference::kOther;
    if (!reads_same) {
      // One more term or one fewer is a slip of the same kind as a range of the wrong size.
      return own->total != Pattern::kNone && own->total == usual.total &&
                     Overlap(*own, usual, place)
                 ? Difference::kReferences
             : absl::c_includes(CellsRead(usual, place), CellsRead(*own, place)) &&
                     !own->references.empty()
                 ? Difference::kLostTerm
                 : Difference::kOther;
    }
    const auto meanings = [&](uint64_t seed) {
      return std::pair(own->MeaningAt(place, seed), usual.MeaningAt(place, seed));
    };
    const auto [a, b] = meanings(1);
    const auto [c, d] = meanings(2);
    return a - b == c - d || a / b == c / d ? Difference::kAddedConstant : Difference::kFunction;
  }

  static std::vector<std::tuple<Place, uint32_t, uint32_t>> CellsRead(const Pattern& pattern,
                                                                      Place place) {
    std::vector<std::tuple<Place, uint32_t, uint32_t>> read;
    for (const Pattern::Reference& reference : pattern.references) {
      const calc::Rect cells = pattern.CellsAt(reference, place).value_or(calc::Rect());
      read.emplace_back(cells.corner(), cells.bottom, cells.right);
    }
    absl::c_sort(read);
    read.erase(std::unique(read.begin(), read.end()), read.end());
    return read;
  }

  // Whether most of the one's references are the other's too.
  static bool Overlap(const Pattern& a, const Pattern& b, Place place) {
    const auto own = CellsRead(a, place);
    const auto other = CellsRead(b, place);
    const size_t shared =
        absl::c_count_if(own, [&](const auto& each) { return absl::c_binary_search(other, each); });
    return 3 * shared >= 2 * std::max(own.size(), other.size());
  }

  // Whether it reads cells of its own line: a few for a running formula, or many for a total.
  bool ReadsLine(const Pattern& pattern, Place place) const {
    return absl::c_any_of(pattern.references, [&](const Pattern::Reference& reference) {
      const std::optional<calc::Rect> cells = pattern.CellsAt(reference, place);
      return cells && cells->sheet == sheet_ &&
             LineOf(cells->corner(), way_) == LineOf(place, way_) &&
             (way_ == Way::kDown ? cells->columns() : cells->rows()) == 1;
    });
  }

  bool IsTotal(Place place) const {
    const Pattern* pattern = layout_.PatternOf(layout_.At(place));
    return pattern != nullptr && pattern->total != Pattern::kNone;
  }

  // How many of a pattern's references would not find there what they find in the model's cell.
  size_t CountMisfits(const Pattern& pattern, Place model, Place place) const {
    return absl::c_count_if(pattern.references, [&](const Pattern::Reference& reference) {
      const std::optional<calc::Rect> there = pattern.CellsAt(reference, model);
      const std::optional<calc::Rect> here = pattern.CellsAt(reference, place);
      if (!here || !there) return true;
      const Layout::Content usual = layout_.ContentAt(there->corner());
      // A moving window is cut short where it would take in the heading or the total.
      const Place end = {here->sheet, here->right, here->bottom};
      if (!here->is_cell() && (way_ == Way::kDown ? here->rows() : here->columns()) > 1)
        return (usual == Layout::kNumber && layout_.ContentAt(here->corner()) == Layout::kText) ||
               (IsTotal(end) && !IsTotal({there->sheet, there->right, there->bottom}));
      return here->is_cell() && usual != Layout::kEmpty &&
             layout_.ContentAt(here->corner()) != usual;
    });
  }

  // A row of totals, a column of ratios, or a line of typed figures through a block of formulas.
  bool BelongsAcross(const Suspect& suspect) const {
    const Place model = At(suspect.model());
    return absl::c_all_of(suspect.run.cells, [&](const Cell* cell) {
      return absl::c_any_of(std::array{-1, 1, -2, 2}, [&](int side) {
        const Place beside = Moved(At(*cell), Crossing(way_), side);
        if (std::abs(side) == 2 &&
            layout_.At(Moved(At(*cell), Crossing(way_), side / 2)) != nullptr)
          return false;
        if (cell->has_formula()) return layout_.Agrees(cell, beside);
        const Cell* other = layout_.At(beside);
        const Cell* corner = layout_.At(Moved(model, Crossing(way_), side));
        return other != nullptr && other->is_typed_number() && corner != nullptr &&
               corner->has_formula();
      });
    });
  }

  bool IsOdd(const Suspect& suspect) {
    const size_t size = suspect.run.cells.size();
    const size_t support = suspect.is_between ? runs_[suspect.index - 1].cells.size() +
                                                    runs_[suspect.index + 1].cells.size()
                                              : suspect.usual->cells.size();
    const Pattern* usual = layout_.PatternOf(&suspect.model());
    const Place place = At(suspect.run.first());
    // Where the cells show how long a list is, it does not count which total has more followers.
    if (IsNarrower(suspect.run, suspect.model())) return true;
    if (IsNarrower(*suspect.usual, suspect.run.first())) return false;
    if (support < 2 || support <= size || usual == nullptr || usual->is_opaque ||
        (!suspect.run.is_typed() && layout_.PatternOf(&suspect.run.first()) == nullptr) ||
        usual->MeaningAt(place) == usual->MeaningAt(At(suspect.model())) || BelongsAcross(suspect))
      return false;
    if (suspect.run.is_typed()) return IsTypedOver(suspect, *usual, support);

    const Pattern& own = *layout_.PatternOf(&suspect.run.first());
    const Difference difference = Compare(suspect);
    // What comes again further along takes turns with the pattern.
    const size_t again =
        in_line_[suspect.run.first().site] - std::min(size, in_line_[suspect.run.first().site]);
    if (own.is_opaque || again > (difference == Difference::kReferences && support > 4 ? 1 : 0))
      return false;
    // Where a row of totals meets a column of them, either may be taken, and the two must agree.
    if (difference == Difference::kCrossing) return FailsToCrossFoot(suspect);
    // It totals the pattern's cells, or starts a running formula afresh.
    if (difference == Difference::kOther && ReadsLine(own, place) != ReadsLine(*usual, place))
      return suspect.is_between && support >= 4 && own.total == Pattern::kNone &&
             !ReadsLine(*usual, place) && own.references.size() == usual->references.size();
    const bool fits = CountMisfits(*usual, At(suspect.model()), place) == 0;
    if (suspect.is_between) {
      if (difference == Difference::kLiteral &&
          layout_.book().sites[suspect.run.first().site].count > 1)
        return false;
      // A pattern steps over an empty column by reading other cells.
      const bool is_unbroken = suspect.run.gap == 0 && runs_[suspect.index + 1].gap == 0;
      return (difference <= Difference::kAddedConstant && (fits || is_unbroken)) ||
             (support >= 3 && 2 * size <= support && suspect.gap() == 0 &&
              (fits || (is_unbroken && difference != Difference::kOther)));
    }
    if (difference == Difference::kAddedConstant) return true;
    // Each column of a table has its own kind of total.
    if (difference == Difference::kFunction) return way_ == Way::kDown && support >= 4 && size == 1;
    return difference == Difference::kReferences && fits && IsSlip(own, *usual, place);
  }

  // The run's totals stop short of a place where the wider one has a typed number, and where they
  // have nothing yet.
  bool IsNarrower(const Run& run, const Cell& wider) const {
    constexpr uint32_t kNear = 3;
    const Pattern* own = layout_.PatternOf(&run.first());
    const Pattern* other = layout_.PatternOf(&wider);
    if (own == nullptr || other == nullptr || own->total != Pattern::kSum ||
        own->skeleton != other->skeleton || own->references.size() != 1)
      return false;
    const auto rest = [&](const Cell& cell) {
      std::vector<Place> places;
      const std::optional<calc::Rect> narrow = own->CellsAt(own->references[0], At(cell));
      const std::optional<calc::Rect> wide = other->CellsAt(other->references[0], At(cell));
      if (!narrow || !wide || !wide->Holds(*narrow) || wide->size() > narrow->size() + kNear ||
          LineOf(wide->corner(), Crossing(way_)) != LineOf(At(cell), Crossing(way_)))
        return places;
      for (int by = 0; by < static_cast<int>(kNear); ++by) {
        for (const Place place :
             {Moved(wide->corner(), Crossing(way_), by),
              Moved({wide->sheet, wide->right, wide->bottom}, Crossing(way_), -by)}) {
          if (place.exists() && wide->Holds(calc::Rect::Of(place)) &&
              !narrow->Holds(calc::Rect::Of(place)))
            places.push_back(place);
        }
      }
      return places;
    };
    const auto is_typed = [&](Place place) {
      return layout_.At(place) != nullptr && layout_.At(place)->is_typed_number();
    };
    const auto is_empty = [&](Place place) { return layout_.At(place) == nullptr; };
    return absl::c_any_of(rest(wider), is_typed) &&
           absl::c_all_of(run.cells,
                          [&](const Cell* cell) { return absl::c_all_of(rest(*cell), is_empty); });
  }

  bool FailsToCrossFoot(const Suspect& suspect) {
    constexpr double kRounding = 0.005;
    const Place place = At(suspect.run.first());
    const double own = layout_.NumberAt(place).value_or(0);
    const double expected = layout_.Try(suspect.model(), place).value_or(0);
    return suspect.run.cells.size() == 1 && own != 0 && expected != 0 &&
           std::abs(expected / own - 1) > kRounding;
  }

  // Two columns may be worked out from each other, whichever of them was typed.
  bool IsReadBack(const Pattern& pattern, Place place) const {
    return absl::c_any_of(pattern.references, [&](const Pattern::Reference& reference) {
      const Place other = pattern.CellsAt(reference, place).value_or(calc::Rect()).corner();
      const Pattern* back = layout_.PatternOf(layout_.At(other));
      return back != nullptr &&
             absl::c_any_of(back->references, [&](const Pattern::Reference& each) {
               return back->CellsAt(each, other)
                   .value_or(calc::Rect())
                   .Holds(calc::Rect::Of(place));
             });
    });
  }

  // At an edge, a formula of the same make often begins something else. A slip keeps to the
  // pattern's own rows or columns, and misses only by a little.
  bool IsSlip(const Pattern& own, const Pattern& usual, Place place) const {
    constexpr int64_t kNear = 3;
    if (own.references.size() != usual.references.size()) return true;
    // The same cells the other way round give a variance its sign.
    if (CellsRead(own, place) == CellsRead(usual, place)) return false;
    for (size_t i = 0; i < own.references.size(); ++i) {
      const std::optional<calc::Rect> a = own.CellsAt(own.references[i], place);
      const std::optional<calc::Rect> b = usual.CellsAt(usual.references[i], place);
      if (!a || !b || a->sheet != b->sheet) return false;
      if (a == b) continue;
      // Another of a list of rates is a choice.
      if (b->is_cell() && b == usual.CellsAt(usual.references[i], Moved(place, way_, 1)))
        return false;
      const auto near = [](int64_t x, int64_t y, int64_t most) { return std::abs(x - y) <= most; };
      const int64_t most = a->is_cell() && b->is_cell() ? 1 : kNear;
      if (!near(a->top, b->top, most) || !near(a->bottom, b->bottom, most) ||
          !near(a->left, b->left, most) || !near(a->right, b->right, most))
        return false;
    }
    return true;
  }

  bool IsTypedOver(const Suspect& suspect, const Pattern& usual, size_t support) {
    const size_t size = suspect.run.cells.size();
    const Place place = At(suspect.run.first());
    if (suspect.gap() > 0 || support < std::max<size_t>(3, 2 * size) || IsReadBack(usual, place))
      return false;
    size_t others = 0;  // Runs of typed numbers amid the same pattern.
    constexpr size_t kRunsLookedAt = 16;
    for (size_t i = std::max(suspect.index, kRunsLookedAt + 1) - kRunsLookedAt;
         i + 1 < runs_.size() && i < suspect.index + kRunsLookedAt; ++i) {
      if (i != suspect.index && runs_[i].is_typed() && IsNear(runs_[i + 1]) &&
          runs_[i + 1].first().site == suspect.model().site &&
          runs_[i - 1].first().site == suspect.model().site)
        ++others;
    }
    const double typed = suspect.run.first().number;
    // A row with nothing to tell is often filled with zeros.
    if (typed == 0 && layout_.Try(suspect.model(), place) == 0) return false;
    const bool runs_on = ReadsLine(usual, place);
    if (suspect.is_between && !runs_on)
      return 4 * others < in_line_[suspect.model().site] &&
             CountMisfits(usual, At(suspect.model()), place) <
                 std::max<size_t>(usual.references.size(), 1);
    // A count or a balance that starts again, as each month's first date does.
    if (runs_on && (others > 0 || suspect.usual > &suspect.run || typed == 0 || typed == 1))
      return false;
    // At an edge, only what looks like the formula's own result is taken for one.
    const std::optional<double> expected = layout_.Try(suspect.model(), place);
    if (!expected) return suspect.is_between;
    const double ratio = typed / *expected;
    constexpr double kSameDate = 0.002;
    if (runs_on && std::abs(ratio - 1) < kSameDate) return false;
    return suspect.is_between || (size == 1 && support >= 4 && ratio > 0.75 && ratio < 1.33 &&
                                  CountMisfits(usual, At(suspect.model()), place) == 0);
  }

  void Report(const Suspect& suspect, CellProblems* problems) const {
    const bool is_before = suspect.usual < &suspect.run;
    const Phrase vertical =
        suspect.is_between
            ? Phrase("neighbours.above-and-below",
                     // TRANSLATORS: Each neighbours.* is the subject of a broken-pattern.* message.
                     "The cells above and below")
        : is_before ? Phrase("neighbours.above", "The cells above")
                    : Phrase("neighbours.below", "The cells below");
    const Phrase level = suspect.is_between
                             ? Phrase("neighbours.both-sides", "The cells on both sides")
                         : is_before ? Phrase("neighbours.left", "The cells to the left")
                                     : Phrase("neighbours.right", "The cells to the right");
    const Wording message =
        DescribeDifference(Compare(suspect), Say(way_ == Way::kDown ? vertical : level));
    const bool is_slip = suspect.is_between && Compare(suspect) == Difference::kReferences &&
                         IsSlip(*layout_.PatternOf(&suspect.run.first()),
                                *layout_.PatternOf(&suspect.model()), At(suspect.run.first()));
    const Site& model = layout_.book().sites[suspect.model().site];
    for (const Cell* cell : suspect.run.cells) {
      const std::optional<std::string> expected =
          Shifted(model.formula, layout_.PatternOf(&suspect.model())->OffsetTo(At(*cell)));
      if (!expected) continue;
      problems->Add({.sheet = sheet_,
                     .cell = cell,
                     .code = kBrokenPattern,
                     .message = message,
                     .fixed = *expected,
                     .advice = Say("remedy.fill-in", "Fill in the neighbours' formula"),
                     .confidence = is_slip ? kSlipConfidence : kOddConfidence,
                     .kin = suspect.model().site});
    }
  }

  Layout& layout_;
  const uint16_t sheet_;
  const Way way_;
  std::vector<Run> runs_;
  absl::flat_hash_map<uint32_t, size_t> in_line_;  // How many cells each site has.
};

// Only the rows in which some formula stands twice.
std::map<uint32_t, Line> RowsWithFills(const Sheet& sheet, size_t sites) {
  std::vector<uint16_t> first_column(sites);
  std::vector<bool> is_wanted;
  for (const auto& [column, cells] : sheet.columns) {
    for (const Cell& cell : cells) {
      if (!cell.has_formula()) continue;
      if (first_column[cell.site] == 0) first_column[cell.site] = cell.column;
      if (first_column[cell.site] == cell.column) continue;
      if (cell.row >= is_wanted.size()) is_wanted.resize(cell.row + 1);
      is_wanted[cell.row] = true;
    }
  }
  std::map<uint32_t, Line> rows;
  for (const auto& [column, cells] : sheet.columns) {
    auto next = rows.begin();
    for (const Cell& cell : cells) {
      if (cell.row >= is_wanted.size() || !is_wanted[cell.row]) continue;
      next = rows.try_emplace(next, cell.row);
      (next++)->second.push_back(&cell);
    }
  }
  return rows;
}

}  // namespace

std::vector<Problem> FindBrokenPatterns(Layout& layout) {
  const Document& book = layout.book();
  CellProblems problems(book);
  absl::flat_hash_set<const Cell*> reported;
  for (size_t sheet = 0; sheet < book.grid.sheets.size(); ++sheet) {
    for (const auto& [column, cells] : book.grid.sheets[sheet].columns) {
      if (absl::c_none_of(cells, std::mem_fn(&Cell::has_formula))) continue;
      Line line;
      for (const Cell& cell : cells) line.push_back(&cell);
      LineInspector(layout, sheet, Way::kDown, line).Inspect(&reported, &problems);
    }
    for (const auto& [row, line] : RowsWithFills(book.grid.sheets[sheet], book.sites.size()))
      LineInspector(layout, sheet, Way::kAcross, line).Inspect(&reported, &problems);
  }
  return std::move(problems).Finish();
}

}  // namespace lastmile
