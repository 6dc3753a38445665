#include "calc/addresses.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "calc/program/programs.h"
#include "calc/values/coercion.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

// Outside a formula, a sheet's name needs no quotes.
std::string SheetIn(absl::string_view address) {
  const size_t mark = address.rfind('!');
  absl::string_view name = address.substr(0, mark == address.npos ? 0 : mark);
  if (!absl::ConsumePrefix(&name, "'") || !absl::ConsumeSuffix(&name, "'"))
    return std::string(name);
  return absl::StrReplaceAll(name, {{"''", "'"}});
}

std::optional<Area> AreaIn(absl::string_view address) {
  const std::optional<Area> area = Area::Parse(address.substr(address.rfind('!') + 1));
  return area && IsOnSheet(*area) ? area : std::nullopt;
}

}  // namespace

absl::StatusOr<Rect> FindCells(const Language& language, const Book& book,
                               const std::string& text) {
  const std::string name = SheetIn(text);
  const std::optional<uint16_t> sheet = name.empty() ? 0 : book.FindSheet(name);
  if (!sheet)
    return absl::InvalidArgumentError(absl::StrCat("there is no sheet '", Excerpt(name), "'"));
  if (const std::optional<Area> area = AreaIn(text)) return Rect::Of(*sheet, *area);
  Programs programs(language, book);
  if (const Program* program =
          programs.OfReference(text.substr(text.rfind('!') + 1), {*sheet, 1, 1})) {
    const Reference& found = program->references[0];
    if (found.sheets == 1 && !found.is_in_row && !Moves(found.area))
      return Rect::Of(found.sheet == Reference::kOwnSheet ? *sheet : found.sheet, found.area);
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "'", Excerpt(text), "' is no cell or range, such as Data!B2, and no name of fixed cells"));
}

std::string AddressOf(const Book& book, const Rect& cells) {
  return PlaceOf(book.sheets[cells.sheet].name, cells.area().Text());
}

absl::StatusOr<Book> BookOfContents(const std::vector<Content>& contents) {
  Book book;
  book.is_stored = false;
  book.show = [](absl::string_view part, Place, Place) { return std::string(part); };
  std::map<Place, const Content*, decltype(&ComesBefore)> by_place(ComesBefore);
  for (const Content& entry : contents) {
    const std::optional<Area> area = AreaIn(entry.cell);
    if (!area || area->is_range) {
      return absl::InvalidArgumentError(
          absl::StrCat("'", Excerpt(entry.cell), "' is no cell, such as B2 or Data!B2"));
    }
    const std::string name = SheetIn(entry.cell);
    if (book.sheets.empty() || (!name.empty() && !book.FindSheet(name))) {
      if (book.sheets.size() == Book::kMostSheets)
        return absl::InvalidArgumentError("there are too many sheets");
      book.sheets.push_back({name.empty() ? "Sheet1" : name, ++book.tabs});
    }
    by_place[Rect::Of(book.FindSheet(name).value_or(0), *area).corner()] = &entry;
  }
  if (book.sheets.empty()) return absl::InvalidArgumentError("there are no cells");
  for (const auto& [place, content] : by_place) {
    if (!content->formula.empty()) {
      book.formulas.push_back(
          {Rect::Of(place), static_cast<uint32_t>(book.fills.size()), FormulaCell::kDynamic});
      book.fills.push_back({content->formula, place});
    } else {
      // An empty cell is kept too, as a book that is partial must know of it.
      Value value = content->value;
      value.BeginAt(place, {});
      book.constants.Put(place, std::move(value));
    }
  }
  return book;
}

absl::StatusOr<Book> BookOfEntries(const std::vector<Entry>& entries, int this_year) {
  std::vector<Content> contents;
  contents.reserve(entries.size());
  for (const Entry& entry : entries) {
    contents.push_back(entry.text.starts_with('=')
                           ? Content{entry.cell, {}, entry.text}
                           : Content{entry.cell, ParseEntry(entry.text, {false, this_year})});
  }
  return BookOfContents(contents);
}

}  // namespace lastmile::calc
