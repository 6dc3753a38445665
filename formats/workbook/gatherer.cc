#include "formats/workbook/gatherer.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "formats/workbook/part_reader.h"
#include "formats/workbook/shared_strings.h"

namespace lastmile {
namespace {

// Adds a part's formulas and cells to the workbook.
class Gatherer final : public PartReader {
 public:
  struct Shared {
    Document& document;
    const Outline& outline;
    size_t shared_strings;  // They come first among the grid's texts.
    SiteIndex index = {};
    bool has_values = false;  // A formula has one that was calculated.
  };

  Gatherer(const Outline::Part& part, Shared* book)
      : PartReader(book->outline, part),
        book_(*book),
        sites_(book->document.sites),
        texts_(book->document.grid.texts),
        cells_(part.kind == Outline::Part::kSheet ? sheet() : Sheet()) {}

  Sheet TakeSheet() {
    const auto by_row = [](const Cell& a, const Cell& b) { return a.row < b.row; };
    for (auto& [column, cells] : cells_.columns) {
      if (!absl::c_is_sorted(cells, by_row)) absl::c_stable_sort(cells, by_row);
    }
    return std::move(cells_);
  }

 private:
  template <typename MakeSite>
  uint32_t Count(uint64_t key, MakeSite make_site) {
    const auto [known, is_new] = book_.index.try_emplace(key, sites_.size());
    if (is_new) {
      sites_.push_back(make_site());
    } else {
      ++sites_[known->second].count;
    }
    return known->second;
  }

  // Programs that cannot calculate leave the value out, or write 0. An error such as #N/A is what a
  // working formula gives for some data; only #NAME? says that it was not understood.
  bool HasResult(const StoredCell& cell) const {
    if (book_.outline.has_placeholders) return false;
    if (cell.value.empty()) return book_.outline.is_calculated && cell.type == "str";
    if (cell.type == "e") return cell.value != "#NAME?";
    return book_.outline.is_calculated || cell.value != "0";
  }

  void ReadValue(const StoredCell& stored, Cell* cell) {
    if (stored.value.empty()) {
      cell->type = stored.type == "str" || stored.has_empty_text ? Cell::kText : Cell::kNoValue;
    } else if ((stored.type.empty() || stored.type == "n") &&
               absl::SimpleAtod(stored.value, &cell->number)) {
      cell->type = Cell::kNumber;
    } else if (stored.type == "b") {
      cell->type = Cell::kLogical;
      cell->number = stored.value == "1" || stored.value == "true" ? 1 : 0;
    } else if (stored.type == "s") {
      cell->type = Cell::kText;
      if (uint32_t listed = 0;
          absl::SimpleAtoi(stored.value, &listed) && listed < book_.shared_strings) {
        cell->text = listed + 1;
      } else if (!cell->has_formula()) {
        cell->kind = Cell::kStandIn;
      }
    } else {
      cell->type = stored.type == "e"   ? Cell::kError
                   : stored.type == "d" ? Cell::kIsoDate
                                        : Cell::kText;
      cell->text = texts_.Add(DecodeEscapes(stored.value));
    }
  }

  // Cell::kNoSite if it has no formula.
  uint32_t CountFormula(const StoredCell& stored) {
    if (stored.formula.text.empty()) {
      const auto first = shared_sites_.find(stored.shared);
      if (first == shared_sites_.end()) return Cell::kNoSite;
      ++sites_[first->second].count;
      return first->second;
    }
    const uint32_t site = Count(KeyOf(stored), [&] {
      const SheetTable* table = TableOf(stored);
      const bool is_total = table != nullptr && stored.row > table->Body().last.row;
      const Cell* above = cells_.At(int64_t{stored.row} - 1, stored.column);
      return Site{.formula = stored.formula.text,
                  .place = PlaceOf(part_.sheet, stored.row, stored.column),
                  .form = kStoredForm,
                  .sheet = part_.sheet,
                  .origin = {stored.column, stored.row},
                  .above = above != nullptr && above->has_formula() ? std::optional(above->site)
                                                                    : std::nullopt,
                  .role = is_total ? Site::kTotal : Site::kCell,
                  .table = table == nullptr ? "" : table->name,
                  .has_sign = stored.formula.had_sign};
    });
    if (!stored.shared.empty()) shared_sites_[stored.shared] = site;
    return site;
  }

  void OnCell(const StoredCell& stored) override {
    Cell cell{.row = stored.row,
              .column = static_cast<uint16_t>(stored.column),
              .kind = stored.kind,
              .site = CountFormula(stored)};
    if (stored.array) cells_.arrays.push_back({*stored.array, stored.is_dynamic});
    if (!cell.has_formula() && !stored.array) {
      if (stored.is_rich || !stored.shared.empty()) cell.kind = Cell::kStandIn;
      if (stored.shared.empty() && stored.value.empty() && !stored.has_empty_text) return;
    }
    ReadValue(stored, &cell);
    if (cell.has_formula()) {
      sites_[cell.site].calculates |= HasResult(stored);
      const bool is_empty_text = stored.type == "str" && stored.value_element.size() > 0;
      book_.has_values |=
          (!stored.value.empty() || is_empty_text) && !book_.outline.has_placeholders;
    } else if (const absl::string_view text = texts_[cell.text]; absl::StartsWith(text, "=")) {
      Count(HashText(text, ~part_.entry), [&] {
        return Site{.formula = std::string(text),
                    .place = PlaceOf(part_.sheet, stored.row, stored.column),
                    .sheet = part_.sheet,
                    .is_text = true};
      });
    }
    if (stored.row < Sheet::kMostRows && stored.column < Sheet::kMostColumns)
      cells_.columns[stored.column].push_back(cell);
  }

  void OnOther(const StoredPlace& place, const StoredFormula& formula) override {
    const uint32_t site = Count(KeyOf(place, formula), [&] {
      return Site{.formula = formula.text,
                  .place = place.name,
                  .form = place.form,
                  .sheet = place.sheet,
                  .origin = place.origin,
                  // These have no values, but Excel has taken them.
                  .calculates = book_.outline.is_calculated,
                  .role = place.role,
                  .table = part_.kind == Outline::Part::kTable ? part_.name : "",
                  // Excel passes over it in a rule, where many programs write it.
                  .has_sign = formula.had_sign &&
                              (part_.kind != Outline::Part::kSheet || place.role == Site::kOther ||
                               place.role == Site::kPointer)};
    });
    // Several sheets' names may have one formula.
    if (sites_[site].sheet != place.sheet) sites_[site].sheet.clear();
  }

  void OnHiddenRow(uint32_t row) override { cells_.hidden_rows.push_back(row); }
  void OnMerged(const Area& cells) override { cells_.merged.push_back(cells); }

  void OnFilter(const Filter& filter, const KeptTag& /*tag*/, Span /*element*/) override {
    cells_.filter = filter;
  }

  Shared& book_;
  std::vector<Site>& sites_;
  TextPool& texts_;
  Sheet cells_;
  absl::flat_hash_map<std::string, uint32_t> shared_sites_;
};

}  // namespace

absl::StatusOr<SiteIndex> Gather(const Archive& archive, const Outline& outline,
                                 Document* document) {
  Grid& grid = document->grid;
  if (outline.strings) {
    LASTMILE_ASSIGN_OR_RETURN(grid.texts, ReadSharedStrings(archive, *outline.strings));
  }
  Gatherer::Shared book{*document, outline, grid.texts.size() - 1};
  for (const Outline::Part& part : outline.parts) {
    Gatherer gatherer(part, &book);
    LASTMILE_RETURN_IF_ERROR(gatherer.Read(archive, part.entry));
    if (part.kind == Outline::Part::kSheet) grid.sheets.push_back(gatherer.TakeSheet());
  }
  static_cast<GridSettings&>(grid) = outline.settings;
  if (book.has_values && !outline.awaits_values) {
    grid.history = outline.is_calculated ? Grid::kExcel : Grid::kCalculated;
  } else {
    grid.history = outline.was_loaded ? Grid::kResaved : Grid::kWritten;
  }
  return std::move(book.index);
}

}  // namespace lastmile
