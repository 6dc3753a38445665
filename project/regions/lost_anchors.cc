// A reference has lost its "$" if the fill's first cell reads something, and the others read past
// it.
#include "absl/algorithm/container.h"
#include "project/cell_problems.h"
#include "project/codes.h"
#include "project/regions/regions.h"

namespace lastmile {
namespace {

using calc::Place;
using calc::Rect;

constexpr double kAnchorConfidence = 0.65;

// A rectangle of one fill, from its first cell.
class Block {
 public:
  Block(Layout& layout, Place corner, const Pattern& pattern)
      : layout_(layout), corner_(corner), pattern_(pattern) {}

  void Inspect(CellProblems* problems) const {
    if (Length(Way::kDown) == 1 && Length(Way::kAcross) == 1) return;
    const std::string formula = layout_.book().FormulaOf(first_);
    const std::vector<WrittenArea> written = AreasIn(formula);
    if (written.size() != pattern_.references.size()) return;
    Edits edits;
    Wording message;
    for (size_t i = 0; i < written.size(); ++i) {
      const Pattern::Reference& reference = pattern_.references[i];
      const bool down = Drifts(reference, Way::kDown);
      const bool across = Drifts(reference, Way::kAcross);
      if (!down && !across) continue;
      Area area = written[i].area;
      for (Corner* corner : {&area.first, &area.last}) {
        corner->fixed_row |= corner->row != 0 && (down || Length(Way::kDown) == 1);
        corner->fixed_column |= corner->column != 0 && (across || Length(Way::kAcross) == 1);
      }
      if (edits.empty())
        message = Describe(reference, written[i].area, down ? Way::kDown : Way::kAcross);
      edits.push_back({written[i].span, area.Text()});
    }
    if (edits.empty()) return;
    const std::string anchored = ApplyEdits(formula, edits);
    const Wording advice = Say("remedy.anchor-reference", "Anchor the reference with $");
    for (uint32_t across = 0; across < Length(Way::kAcross); ++across) {
      for (uint32_t down = 0; down < Length(Way::kDown); ++down) {
        const Cell* cell =
            layout_.At(Moved(Moved(corner_, Way::kDown, down), Way::kAcross, across));
        if (cell == nullptr || cell->site != first_.site) continue;
        problems->Add({.sheet = corner_.sheet,
                       .cell = cell,
                       .code = kLostAnchor,
                       .message = message,
                       .span = edits[0].span,
                       .fixed = Shifted(anchored, {down, across}).value_or(anchored),
                       .advice = advice,
                       .confidence = kAnchorConfidence});
      }
    }
  }

 private:
  uint32_t Measure(Way way) const {
    uint32_t length = 1;
    for (const Cell* next = nullptr;
         (next = layout_.At(Moved(corner_, way, length))) != nullptr && next->site == first_.site;)
      ++length;
    return length;
  }
  uint32_t Length(Way way) const { return way == Way::kDown ? rows_ : columns_; }
  std::optional<Rect> CellsAt(const Pattern::Reference& reference, Way way, int64_t step) const {
    const Place place = Moved(corner_, way, step);
    return place.exists() ? pattern_.CellsAt(reference, place) : std::nullopt;
  }

  static bool MovesWhole(const Area& area, Way way) {
    const auto moves = [&](const Corner& corner) {
      return way == Way::kDown ? corner.row != 0 && !corner.fixed_row
                               : corner.column != 0 && !corner.fixed_column;
    };
    return moves(area.first) && moves(area.last);
  }

  bool Drifts(const Pattern::Reference& reference, Way way) const {
    const std::optional<Rect> first = CellsAt(reference, way, 0);
    if (Length(way) == 1 || !first || !MovesWhole(reference.area, way) ||
        reference.use == Pattern::Reference::kPlace)
      return false;
    const uint32_t extent = way == Way::kDown ? first->rows() : first->columns();
    if (extent > 1)
      return SlidesOff(reference, *first, way) || LeavesItsPair(reference, *first, way);
    return LeavesInput(reference, *first, way) || LeavesItsKin(*first, way);
  }

  // Those of the other references that stay where they are.
  std::vector<Rect> Anchored(Way way) const {
    std::vector<Rect> anchored;
    for (const Pattern::Reference& reference : pattern_.references) {
      const std::optional<Rect> cells = CellsAt(reference, way, 0);
      if (cells && cells == CellsAt(reference, way, 1)) anchored.push_back(*cells);
    }
    return anchored;
  }

  // It is searched row by row with a range that stays, and is in step with it only at first.
  bool LeavesItsPair(const Pattern::Reference& reference, const Rect& first, Way way) const {
    const auto ends = [&](const Rect& cells) {
      return way == Way::kDown ? std::pair(cells.top, cells.bottom)
                               : std::pair<uint32_t, uint32_t>(cells.left, cells.right);
    };
    return reference.use == Pattern::Reference::kTable &&
           absl::c_any_of(Anchored(way), [&](const Rect& other) {
             return other != first && other.sheet == first.sheet && ends(other) == ends(first);
           });
  }

  // It is one of a few inputs that stand together, away from the fill, and the others stay.
  bool LeavesItsKin(const Rect& first, Way way) const {
    if (!first.is_cell() || first.sheet != corner_.sheet ||
        StepOf(first.corner(), way) == StepOf(corner_, way))
      return false;
    std::vector<Rect> anchored = Anchored(way);
    return absl::c_any_of(std::array{Way::kDown, Way::kAcross}, [&](Way along) {
      const auto has = [&](int by) {
        return absl::c_linear_search(anchored, Rect::Of(Moved(first.corner(), along, by)));
      };
      return (has(1) && (has(2) || has(-1))) || (has(-1) && has(-2));
    });
  }

  // The first cell's range holds a whole list, and each later one loses more of its start.
  bool SlidesOff(const Pattern::Reference& reference, const Rect& first, Way way) const {
    const uint32_t extent = way == Way::kDown ? first.rows() : first.columns();
    const Place start = first.corner();
    const auto content = [&](int64_t step) { return layout_.ContentAt(Moved(start, way, step)); };
    const bool is_own = first.sheet == corner_.sheet;
    // A window that ends at its own cell is a moving one, and one that holds its own line runs on.
    if (extent < (reference.use == Pattern::Reference::kTable ? 2 : 3) ||
        (content(0) == Layout::kEmpty && content(1) == Layout::kEmpty) ||
        (is_own && StepOf(start, way) + extent - 1 == StepOf(corner_, way)) ||
        (is_own && LineOf(start, way) == LineOf(corner_, way) &&
         StepOf(start, way) == StepOf(corner_, way) + 1))
      return false;
    const Cell* past = layout_.At(Moved(start, way, extent));
    const Pattern* total = layout_.PatternOf(past);
    const bool ends =
        content(extent) == Layout::kEmpty || (total != nullptr && total->total != Pattern::kNone &&
                                              !layout_.Agrees(past, Moved(start, way, extent - 1)));
    // What is left from here on is a thing that people do add up.
    const bool is_remainder = is_own && StepOf(start, way) >= StepOf(corner_, way) &&
                              StepOf(start, way) <= StepOf(corner_, way) + 1 &&
                              reference.use != Pattern::Reference::kTable &&
                              pattern_.references.size() == 1;
    return ends && !is_remainder;
  }

  // In how many of the fill's later cells a reference finds each kind of content.
  std::array<uint32_t, 4> Census(const Pattern::Reference& reference, Way way,
                                 uint32_t steps) const {
    std::array<uint32_t, 4> counts = {};
    for (uint32_t step = 1; step <= steps; ++step) {
      const std::optional<Rect> cells = CellsAt(reference, way, step);
      ++counts[cells ? layout_.ContentAt(cells->corner()) : Layout::kEmpty];
    }
    return counts;
  }

  // The first cell reads a rate or a total, and the later ones what happens to follow it.
  bool LeavesInput(const Pattern::Reference& reference, const Rect& first, Way way) const {
    constexpr uint32_t kMostLookedAt = 64;
    const uint32_t steps = std::min(Length(way) - 1, kMostLookedAt);
    const Layout::Content usual = layout_.ContentAt(first.corner());
    const bool is_own = first.sheet == corner_.sheet;
    // The label beside a fill is sought by its first cell, and the others seek their neighbours'
    // results.
    if (reference.use == Pattern::Reference::kKey && usual == Layout::kText &&
        Moved(first.corner(), way, 1) == corner_)
      return Census(reference, way, steps)[Layout::kNumber] == steps;
    if (steps < 2 || usual == Layout::kEmpty || usual == Layout::kOther ||
        pattern_.references.size() == 1 ||
        (is_own && LineOf(first.corner(), way) == LineOf(corner_, way) &&
         layout_.Agrees(&first_, Moved(first.corner(), way, 1))))
      return false;
    // The other references show that the rows are in use.
    const bool has_data = absl::c_any_of(pattern_.references, [&](const Pattern::Reference& other) {
      return MovesWhole(other.area, way) && other.use != Pattern::Reference::kPlace &&
             CellsAt(other, way, 0) != first &&
             4 * Census(other, way, steps)[Layout::kEmpty] <= steps;
    });
    const std::array<uint32_t, 4> counts = Census(reference, way, steps);
    if (!has_data) return false;
    // Beside the fill, a column with few entries is as likely to be data.
    if (is_own && StepOf(first.corner(), way) == StepOf(corner_, way))
      return first.is_cell() && usual == Layout::kNumber && counts[Layout::kEmpty] == steps &&
             (reference.use == Pattern::Reference::kFactor);
    if (!first.is_cell() && reference.use != Pattern::Reference::kTable) return false;
    const uint32_t unlike = steps - counts[usual] - counts[Layout::kOther];
    // A list that is one or two short only lags or leads.
    return unlike >= 2 && 2 * unlike >= steps &&
           (usual == Layout::kNumber
                ? reference.use != Pattern::Reference::kOther || unlike == steps
                : unlike == steps);
  }

  Wording Describe(const Pattern::Reference& reference, const Area& first, Way way) const {
    const Place last = Moved(corner_, way, Length(way) - 1);
    const Rect cells = pattern_.CellsAt(reference, last).value_or(Rect::Of(last));
    constexpr Phrase kMoves =
        Phrase("lost-anchor",
               // TRANSLATORS: A fill is a formula that was copied down or across. In its last
               // {cell}, the {reference} has become {moved}.
               "{reference} has no $, so it moves with the fill. By {cell} it is {moved}");
    constexpr Phrase kLosesStart =
        Phrase("lost-anchor.list",
               "{reference} has no $, so it moves with the fill. By {cell} it is {moved}, and has "
               "lost the start of the list");
    constexpr Phrase kEndsEmpty = Phrase(
        "lost-anchor.empty",
        "{reference} has no $, so it moves with the fill. By {cell} it is {moved}, which is empty");
    return Say((way == Way::kDown ? cells.rows() : cells.columns()) > 1 ? kLosesStart
               : layout_.ContentAt(cells.corner()) == Layout::kEmpty    ? kEndsEmpty
                                                                        : kMoves,
               {{"reference", first.Text()},
                {"cell", Corner{last.column, last.row}.Text()},
                {"moved", cells.area().Text()}});
  }

  Layout& layout_;
  const Place corner_;
  const Pattern& pattern_;
  const Cell& first_ = *layout_.At(corner_);
  const uint32_t rows_ = Measure(Way::kDown);
  const uint32_t columns_ = Measure(Way::kAcross);
};

}  // namespace

std::vector<Problem> FindLostAnchors(Layout& layout) {
  const Document& book = layout.book();
  CellProblems problems(book);
  layout.ForEachFormula([&](Place place, const Cell& cell) {
    const auto follows = [&](Way way) {
      const Cell* before = layout.At(Moved(place, way, -1));
      return before != nullptr && before->site == cell.site;
    };
    if (book.sites[cell.site].count == 1 || follows(Way::kDown) || follows(Way::kAcross)) return;
    if (const Pattern* pattern = layout.PatternOf(&cell); pattern != nullptr && !pattern->is_opaque)
      Block(layout, place, *pattern).Inspect(&problems);
  });
  return std::move(problems).Finish();
}

}  // namespace lastmile
