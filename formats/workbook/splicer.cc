#include "formats/workbook/splicer.h"

#include <set>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "formats/workbook/array_metadata.h"
#include "formats/workbook/part_reader.h"

namespace lastmile {
namespace {

// Turns changes into edits to one part's bytes.
class Splicer final : public PartReader {
 public:
  struct Shared {
    const Archive& archive;
    const Outline& outline;
    const SiteIndex& index;
    Document::Mend mend;
    // Once a cell needs it.
    std::optional<absl::StatusOr<ArrayMetadata>> metadata = {};
    // The tables' own formulas whose cells were marked: the table, the column, and whether a total.
    std::set<std::tuple<std::string, size_t, bool>> marked_columns = {};
  };

  Splicer(const Outline::Part& part, Shared* book) : PartReader(book->outline, part), book_(*book) {
    if (part.kind != Outline::Part::kSheet) return;
    for (const SheetTable& table : sheet().tables) {
      if (table.area) heading_rows_.insert(table.area->first.row);
    }
  }

  Edits edits;

 private:
  // The first cell of a formula that several share.
  struct FirstCell {
    uint32_t site;
    Corner place;
    std::string formula;
    Holding holding;
  };

  static std::string Stored(const std::string& formula) {
    return EscapeXml(absl::StripPrefix(formula, "="));
  }

  void OnCell(const StoredCell& cell) override {
    if (!cell.formula.text.empty())
      return MendFormula(cell, book_.index.at(KeyOf(cell)), cell.formula.text);
    if (const auto first = mended_shared_.find(cell.shared); first != mended_shared_.end())
      return Follow(cell, first->second);
    const bool is_text = cell.type == "s" || cell.type == "str" || cell.type == "inlineStr";
    if ((!is_text && !heading_rows_.contains(cell.row)) || cell.value.empty() ||
        cell.kind != Cell::kPlain)
      return;
    const std::string place = PlaceOf(part_.sheet, cell.row, cell.column);
    const std::optional<Change> change = book_.mend({Cell::kNoSite, place, ""});
    if (!change) return;
    // It is written anew, as its text may be one that other cells share.
    const std::string text = ApplyEdits("", change->edits);
    if (change->holding != Holding::kAsNumber) return WriteText(cell, text);
    const std::string x = cell.tag.Prefix();
    WriteContent(cell, cell.tag.With("t", std::nullopt),
                 absl::StrCat("<", x, "v>", text, "</", x, "v>"));
  }

  void MendFormula(const StoredCell& cell, uint32_t site, const std::string& formula) {
    const std::string place = PlaceOf(part_.sheet, cell.row, cell.column);
    const std::optional<Change> change =
        book_.mend({site, place, formula, cell.kind == Cell::kArray, {cell.column, cell.row}});
    if (!change) return;
    const std::string mended = ApplyEdits(formula, change->edits);
    if (cell.kind == Cell::kShared && !cell.formula.text.empty())
      mended_shared_[cell.shared] = {site, {cell.column, cell.row}, mended, change->holding};
    if (change->holding == Holding::kAsText)
      return WriteText(cell, absl::StrCat(cell.formula.had_sign ? "=" : "", mended));
    if (change->holding == Holding::kAsArray) return WriteArray(cell, mended);
    edits.push_back({cell.formula.content, Stored(mended)});
    DropValue(cell);
  }

  // Neither an array nor a text can be shared, so then each cell gets its own.
  void Follow(const StoredCell& cell, const FirstCell& first) {
    if (first.holding == Holding::kAsUsual) return DropValue(cell);
    const Offset by = {int64_t{cell.row} - first.place.row,
                       int64_t{cell.column} - first.place.column};
    MendFormula(cell, first.site, Shifted(first.formula, by).value_or("=#REF!"));
  }

  void DropValue(const StoredCell& cell) {
    if (cell.value_element.size() > 0) edits.push_back({cell.value_element, ""});
  }

  void WriteContent(const StoredCell& cell, const KeptTag& tag, const std::string& content) {
    edits.push_back({{cell.tag.span.start, cell.content_end}, tag.text + content});
  }

  void WriteText(const StoredCell& cell, const std::string& text) {
    const std::string x = cell.tag.Prefix();
    WriteContent(cell, cell.tag.With("t", "inlineStr").With("cm", std::nullopt),
                 absl::StrCat("<", x, "is><", x, R"(t xml:space="preserve">)", EscapeXml(text),
                              "</", x, "t></", x, "is>"));
  }

  // Its range is the one cell. Excel finds how far it spills when it calculates it.
  void WriteArray(const StoredCell& cell, const std::string& formula) {
    if (!book_.metadata)
      book_.metadata = AddArrayMetadata(book_.archive, book_.outline.parts.back().entry);
    if (!book_.metadata->ok()) return;
    const std::string x = cell.tag.Prefix();
    WriteContent(cell, cell.tag.With("cm", absl::StrCat((*book_.metadata)->index)),
                 absl::StrCat("<", x, R"(f t="array" ref=")", Corner{cell.column, cell.row}.Text(),
                              R"(">)", Stored(formula), "</", x, "f>"));
    if (const SheetTable* table = sheet().TableAt(cell.row, cell.column)) {
      const Area body = table->Body();
      if (cell.row == body.first.row || cell.row > body.last.row)
        book_.marked_columns.emplace(table->name, cell.column - body.first.column,
                                     cell.row > body.last.row);
    }
  }

  void OnOther(const StoredPlace& place, const StoredFormula& formula) override {
    if (part_.kind == Outline::Part::kTable &&
        book_.marked_columns.contains({part_.name, place.column, place.role == Site::kTotal}))
      edits.push_back(formula.tag.With("array", "1").AsEdit());
    const std::optional<Change> change =
        book_.mend({book_.index.at(KeyOf(place, formula)), place.name, formula.text});
    if (!change) return;
    const std::string mended = ApplyEdits(formula.text, change->edits);
    if (formula.attribute == nullptr) {
      edits.push_back({formula.content, Stored(mended)});
    } else {
      const std::string value = absl::StrCat(formula.lead, absl::StripPrefix(mended, "="));
      edits.push_back(formula.tag.With(formula.attribute, value).AsEdit());
    }
  }

  void OnColumn(const XmlTag& tag, size_t column) override {
    const std::optional<Change> change =
        book_.mend({Cell::kNoSite, PlaceOfName(part_.name, column), ""});
    if (!change) return;
    KeptTag kept;
    kept.Keep(tag);
    edits.push_back(kept.With("name", ApplyEdits("", change->edits)).AsEdit());
  }

  void OnFilter(const Filter& /*filter*/, const KeptTag& tag, Span element) override {
    const std::string place =
        PlaceOfFilter(part_.kind == Outline::Part::kTable ? PlaceOfTable(part_.name) : part_.sheet);
    const std::optional<Change> change = book_.mend({Cell::kNoSite, place, ""});
    if (!change) return;
    edits.push_back(change->holding == Holding::kNotAtAll
                        ? Edit{element, ""}
                        : tag.With("ref", ApplyEdits("", change->edits)).AsEdit());
  }

  Shared& book_;
  absl::flat_hash_set<uint32_t> heading_rows_;
  absl::flat_hash_map<std::string, FirstCell> mended_shared_;
};

}  // namespace

absl::StatusOr<std::map<std::string, std::string>> SpliceParts(const Archive& archive,
                                                               const Outline& outline,
                                                               const SiteIndex& index,
                                                               Document::Mend mend) {
  Splicer::Shared book{archive, outline, index, mend};
  std::map<std::string, std::string> parts;
  for (const Outline::Part& part : outline.parts) {
    Splicer splicer(part, &book);
    LASTMILE_RETURN_IF_ERROR(splicer.Read(archive, part.entry));
    if (part.kind == Outline::Part::kBook && !(parts.empty() && splicer.edits.empty()))
      splicer.edits.push_back(outline.recalculation);
    if (splicer.edits.empty()) continue;
    LASTMILE_ASSIGN_OR_RETURN(parts[archive.names()[part.entry]],
                              EditXml(archive, part.entry, std::move(splicer.edits)));
  }
  if (book.metadata) {
    LASTMILE_RETURN_IF_ERROR(book.metadata->status());
    parts.merge((*book.metadata)->parts);
  }
  return parts;
}

}  // namespace lastmile
