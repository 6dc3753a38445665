#include "formats/workbook/workbook.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"
#include "formats/fills.h"
#include "formats/workbook/part_reader.h"

namespace lastmile {
namespace {

constexpr char kStoredForm[] = "stored";
constexpr char kNameForm[] = "stored-name";
constexpr size_t kLongestFormula = 1 + 8192;  // With its "=".

// Finds a site by the key of any of its formulas.
using SiteIndex = absl::flat_hash_map<uint64_t, uint32_t>;

uint64_t KeyOf(const Outline::Part& part, const StoredCell& cell) {
  return MixHash(HashShape(cell.formula.text, cell.row, cell.column), part.entry);
}

uint64_t KeyOf(const Outline::Part& part, const StoredFormula& other) {
  return HashText(other.text, part.entry);
}

// Adds a part's formulas and cells to the workbook.
class Gatherer final : public PartReader {
 public:
  struct Shared {
    Document& document;
    SiteIndex& index;
    bool is_calculated;
    size_t shared_strings;  // They come first among the grid's texts.
  };

  Gatherer(const Outline& outline, const Outline::Part& part, const Shared& book)
      : PartReader(outline, part),
        book_(book),
        sites_(book.document.sites),
        texts_(book.document.grid.texts),
        cells_{part.sheet} {}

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
    if (cell.value.empty()) return book_.is_calculated && cell.type == "str";
    if (cell.type == "e") return cell.value != "#NAME?";
    return book_.is_calculated || cell.value != "0";
  }

  void ReadValue(const StoredCell& stored, Cell* cell) {
    if (stored.value.empty()) {
      cell->type = stored.type == "str" ? Cell::kText : Cell::kNoValue;
    } else if ((stored.type.empty() || stored.type == "n") &&
               absl::SimpleAtod(stored.value, &cell->number)) {
      cell->type = Cell::kNumber;
    } else if (stored.type == "b") {
      cell->type = Cell::kLogical;
      cell->number = stored.value == "1" || stored.value == "true" ? 1 : 0;
    } else if (stored.type == "s") {
      cell->type = Cell::kText;
      if (uint32_t listed = 0;
          absl::SimpleAtoi(stored.value, &listed) && listed < book_.shared_strings)
        cell->text = listed + 1;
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
    const uint32_t site = Count(KeyOf(part_, stored), [&] {
      const Cell* above = cells_.At(int64_t{stored.row} - 1, stored.column);
      return Site{.formula = stored.formula.text,
                  .place = PlaceOf(part_.sheet, stored.row, stored.column),
                  .form = kStoredForm,
                  .sheet = part_.sheet,
                  .origin = {stored.column, stored.row},
                  .above = above != nullptr && above->has_formula() ? std::optional(above->site)
                                                                    : std::nullopt};
    });
    if (!stored.shared.empty()) shared_sites_[stored.shared] = site;
    return site;
  }

  void OnCell(const StoredCell& stored) override {
    Cell cell{.row = stored.row,
              .column = static_cast<uint16_t>(stored.column),
              .shared = !stored.shared.empty(),
              .site = CountFormula(stored)};
    if (!cell.has_formula() && stored.value.empty()) return;
    ReadValue(stored, &cell);
    if (cell.has_formula()) {
      sites_[cell.site].calculates |= HasResult(stored);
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

  void OnOther(const std::string& place, const std::string& sheet,
               const StoredFormula& formula) override {
    const uint32_t site = Count(KeyOf(part_, formula), [&] {
      return Site{.formula = formula.text,
                  .place = place,
                  .form = part_.kind == Outline::Part::kBook ? kNameForm : kStoredForm,
                  .sheet = sheet,
                  // These have no values, but Excel has taken them.
                  .calculates = book_.is_calculated};
    });
    // Several sheets' names may have one formula.
    if (sites_[site].sheet != sheet) sites_[site].sheet.clear();
  }

  const Shared& book_;
  std::vector<Site>& sites_;
  TextPool& texts_;
  Sheet cells_;
  absl::flat_hash_map<std::string, uint32_t> shared_sites_;
};

// Turns mended formulas into edits to the part's bytes.
class Splicer final : public PartReader {
 public:
  Splicer(const Outline& outline, const Outline::Part& part, const SiteIndex& index,
          Document::Mend mend)
      : PartReader(outline, part), index_(index), mend_(mend) {}

  Edits edits;

 private:
  bool Offer(uint64_t key, const std::string& place, const StoredFormula& formula) {
    const std::optional<Edits> change = mend_({index_.at(key), place, formula.text});
    if (!change) return false;
    const std::string mended = ApplyEdits(formula.text, *change);
    edits.push_back({formula.content,
                     EscapeXml(absl::StripPrefix(mended, formula.had_sign ? "" : "=")), "", ""});
    return true;
  }

  void OnCell(const StoredCell& cell) override {
    const bool is_stale =
        cell.formula.text.empty()
            ? mended_shared_.contains(cell.shared)
            : Offer(KeyOf(part_, cell), PlaceOf(part_.sheet, cell.row, cell.column), cell.formula);
    if (!is_stale) return;
    if (!cell.shared.empty()) mended_shared_.insert(cell.shared);
    if (cell.value_element.size() > 0) edits.push_back({cell.value_element, "", "", ""});
  }

  void OnOther(const std::string& place, const std::string& /*sheet*/,
               const StoredFormula& formula) override {
    Offer(KeyOf(part_, formula), place, formula);
  }

  const SiteIndex& index_;
  const Document::Mend mend_;
  absl::flat_hash_set<std::string> mended_shared_;
};

class Workbook final : public Document {
 public:
  Workbook(absl::string_view bytes, Outline outline) : bytes_(bytes), outline_(std::move(outline)) {
    dialect = {.language = "excel", .usual_form = kStoredForm, .longest_formula = kLongestFormula};
    names = outline_.context;
    grid.iterates = outline_.iterates;
  }

  absl::Status Read(const Archive& archive) {
    if (outline_.strings) {
      LASTMILE_ASSIGN_OR_RETURN(grid.texts, ReadSharedStrings(archive, *outline_.strings));
    }
    const Gatherer::Shared book{*this, index_, outline_.is_calculated, grid.texts.size() - 1};
    for (const Outline::Part& part : outline_.parts) {
      Gatherer gatherer(outline_, part, book);
      LASTMILE_RETURN_IF_ERROR(gatherer.Read(archive, part.entry));
      if (part.kind == Outline::Part::kSheet) grid.sheets.push_back(gatherer.TakeSheet());
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Rewrite(Mend mend) const override {
    // Opened for each call, as an archive serves one thread.
    LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes_));
    std::map<Archive::Entry, std::string> replaced;
    for (const Outline::Part& part : outline_.parts) {
      Splicer splicer(outline_, part, index_, mend);
      LASTMILE_RETURN_IF_ERROR(splicer.Read(archive, part.entry));
      if (part.kind == Outline::Part::kBook && !(replaced.empty() && splicer.edits.empty())) {
        splicer.edits.push_back(outline_.recalculation);
      }
      if (splicer.edits.empty()) continue;
      LASTMILE_ASSIGN_OR_RETURN(replaced[part.entry],
                                Splice(archive, part.entry, std::move(splicer.edits)));
    }
    if (replaced.empty()) return "";
    if (outline_.is_signed)
      return absl::InvalidArgumentError("it is signed, and a fix would break the signature");
    return archive.With(replaced);
  }

 private:
  static absl::StatusOr<std::string> Splice(const Archive& archive, Archive::Entry part,
                                            Edits edits) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive.Read(part));
    absl::c_stable_sort(edits,
                        [](const Edit& a, const Edit& b) { return a.span.start < b.span.start; });
    const bool overlap = absl::c_adjacent_find(edits, [](const Edit& a, const Edit& b) {
                           return a.span.end > b.span.start;
                         }) != edits.end();
    if (!overlap && IsUtf8(bytes) && !absl::StrContains(bytes, '\0'))
      return ApplyEdits(bytes, edits);
    return absl::InvalidArgumentError(
        "its XML is not written as Excel writes it; open it and save it, and then fix it");
  }

  const absl::string_view bytes_;
  const Outline outline_;
  SiteIndex index_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenWorkbook(absl::string_view bytes) {
  if (absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return absl::InvalidArgumentError(
        "it is encrypted, or is an old .xls workbook; open it, and save a copy as .xlsx with no "
        "password");
  }
  LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes));
  LASTMILE_ASSIGN_OR_RETURN(Outline outline, Outline::Read(archive));
  auto workbook = std::make_unique<Workbook>(bytes, std::move(outline));
  LASTMILE_RETURN_IF_ERROR(workbook->Read(archive));
  return workbook;
}

}  // namespace lastmile
