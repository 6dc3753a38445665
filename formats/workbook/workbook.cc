#include "formats/workbook/workbook.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"
#include "formats/workbook/grid.h"
#include "formats/workbook/part_reader.h"

namespace lastmile {
namespace {

constexpr char kStoredForm[] = "stored";
constexpr char kNameForm[] = "stored-name";
constexpr size_t kLongestFormula = 1 + 8192;  // With its "=".
// Past the last of a real sheet, and within what the grid's keys can hold.
constexpr uint32_t kMostRows = 1 << 22;
constexpr uint32_t kMostColumns = 1 << 15;

// Finds a site by the key of any of its formulas.
using SiteIndex = absl::flat_hash_map<uint64_t, uint32_t>;

uint64_t KeyOf(const Outline::Part& part, const StoredCell& cell) {
  return MixHash(HashShape(cell.formula.text, cell.row, cell.column), part.entry);
}

uint64_t KeyOf(const Outline::Part& part, const StoredFormula& other) {
  return HashText(other.text, part.entry);
}

class Gatherer final : public PartReader {
 public:
  struct Shared {
    std::vector<Site>& sites;
    SiteIndex& index;
    Grid& grid;
    bool is_calculated;
    absl::flat_hash_map<std::string, std::string> strings;
  };

  Gatherer(const Outline::Part& part, Shared* book)
      : PartReader(part), book_(*book), sheet_{part.name} {}

  Sheet TakeSheet() {
    const auto by_row = [](const Cell& a, const Cell& b) { return a.row < b.row; };
    for (auto& [column, cells] : sheet_.columns) {
      if (!absl::c_is_sorted(cells, by_row)) absl::c_stable_sort(cells, by_row);
    }
    return std::move(sheet_);
  }

 private:
  template <typename MakeSite>
  uint32_t Count(uint64_t key, Corner origin, MakeSite make_site) {
    const auto [known, is_new] = book_.index.try_emplace(key, book_.sites.size());
    if (is_new) {
      book_.sites.push_back(make_site());
      book_.grid.origins.push_back(origin);
    } else {
      ++book_.sites[known->second].count;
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

  void OnCell(const StoredCell& stored) override {
    Cell cell{stored.row, stored.column, Cell::kFormula, !stored.shared.empty()};
    const auto place = [&] { return PlaceOf(part_.name, cell.row, cell.column); };
    const bool is_number =
        (stored.type.empty() || stored.type == "n") && absl::SimpleAtof(stored.value, &cell.number);
    if (!stored.formula.text.empty()) {
      cell.site = Count(KeyOf(part_, stored), {cell.column, cell.row}, [&] {
        Site site{stored.formula.text, place(), 1, kStoredForm};
        const Cell* above = sheet_.At(int64_t{cell.row} - 1, cell.column);
        if (above != nullptr && above->kind == Cell::kFormula) site.above = above->site;
        return site;
      });
      if (cell.shared) shared_sites_[stored.shared] = cell.site;
    } else if (const auto first = shared_sites_.find(stored.shared); first != shared_sites_.end()) {
      cell.site = first->second;
      ++book_.sites[cell.site].count;
    } else if (stored.value.empty()) {
      return;
    } else {
      cell.kind = is_number ? Cell::kNumber : Cell::kOther;
      const auto listed =
          stored.type == "s" ? book_.strings.find(stored.value) : book_.strings.end();
      const std::string& text = listed == book_.strings.end() ? stored.value : listed->second;
      if (text.starts_with('='))
        Count(HashText(text, ~part_.entry), {}, [&] { return Site{text, place(), 1, "", true}; });
    }
    if (cell.kind == Cell::kFormula && HasResult(stored)) book_.sites[cell.site].calculates = true;
    if (cell.row < kMostRows && cell.column < kMostColumns)
      sheet_.columns[cell.column].push_back(cell);
  }

  void OnOther(const std::string& place, const StoredFormula& formula) override {
    Count(KeyOf(part_, formula), {}, [&] {
      Site site{formula.text, place, 1,
                part_.kind == Outline::Part::kBook ? kNameForm : kStoredForm};
      // These have no values, but Excel has taken them.
      site.calculates = book_.is_calculated;
      return site;
    });
  }

  Shared& book_;
  Sheet sheet_;
  absl::flat_hash_map<std::string, uint32_t> shared_sites_;
};

// Turns mended formulas into edits to the part's bytes.
class Splicer final : public PartReader {
 public:
  Splicer(const Outline::Part& part, const SiteIndex& index, Document::Mend mend)
      : PartReader(part), index_(index), mend_(mend) {}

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
            : Offer(KeyOf(part_, cell), PlaceOf(part_.name, cell.row, cell.column), cell.formula);
    if (!is_stale) return;
    if (!cell.shared.empty()) mended_shared_.insert(cell.shared);
    if (cell.value_element.size() > 0) edits.push_back({cell.value_element, "", "", ""});
  }

  void OnOther(const std::string& place, const StoredFormula& formula) override {
    Offer(KeyOf(part_, formula), place, formula);
  }

  const SiteIndex& index_;
  const Document::Mend mend_;
  absl::flat_hash_set<std::string> mended_shared_;
};

class Workbook final : public Document {
 public:
  Workbook(Archive archive, Outline outline)
      : archive_(std::move(archive)), outline_(std::move(outline)) {
    dialect = {.language = "excel",
               .context = outline_.context,
               .usual_form = kStoredForm,
               .longest_formula = kLongestFormula};
  }

  absl::Status Read() {
    Grid grid{sites};
    Gatherer::Shared book{sites, index_, grid, outline_.is_calculated, {}};
    if (outline_.strings) {
      LASTMILE_ASSIGN_OR_RETURN(book.strings, ReadFormulaStrings(archive_, *outline_.strings));
    }
    for (const Outline::Part& part : outline_.parts) {
      Gatherer gatherer(part, &book);
      LASTMILE_RETURN_IF_ERROR(gatherer.Read(archive_, part.entry));
      if (part.kind == Outline::Part::kSheet) grid.sheets.push_back(gatherer.TakeSheet());
    }
    if (!outline_.iterates) problems = FindCircles(grid);
    absl::c_move(FindBrokenPatterns(grid), std::back_inserter(problems));
    absl::c_move(FindShortSums(grid), std::back_inserter(problems));
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Rewrite(Mend mend) const override {
    std::map<Archive::Entry, std::string> replaced;
    for (const Outline::Part& part : outline_.parts) {
      Splicer splicer(part, index_, mend);
      LASTMILE_RETURN_IF_ERROR(splicer.Read(archive_, part.entry));
      if (part.kind == Outline::Part::kBook && !(replaced.empty() && splicer.edits.empty())) {
        splicer.edits.push_back(outline_.recalculation);
      }
      if (splicer.edits.empty()) continue;
      LASTMILE_ASSIGN_OR_RETURN(replaced[part.entry], Splice(part.entry, std::move(splicer.edits)));
    }
    if (replaced.empty()) return "";
    if (outline_.is_signed)
      return absl::InvalidArgumentError("it is signed, and a fix would break the signature");
    return archive_.With(replaced);
  }

 private:
  absl::StatusOr<std::string> Splice(Archive::Entry part, Edits edits) const {
    LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive_.Read(part));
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

  const Archive archive_;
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
  LASTMILE_ASSIGN_OR_RETURN(Archive archive, Archive::Open(bytes));
  LASTMILE_ASSIGN_OR_RETURN(Outline outline, Outline::Read(archive));
  auto workbook = std::make_unique<Workbook>(std::move(archive), std::move(outline));
  LASTMILE_RETURN_IF_ERROR(workbook->Read());
  return workbook;
}

}  // namespace lastmile
