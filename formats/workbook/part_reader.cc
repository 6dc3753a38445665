#include "formats/workbook/part_reader.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "engine/syntax/area.h"

namespace lastmile {
namespace {

bool HoldsFormula(absl::string_view name) {
  return name == "f" || name == "formula" || name == "formula1" || name == "formula2" ||
         name == "definedName" || name == "calculatedColumnFormula" || name == "totalsRowFormula";
}

// How a text is pronounced, which is stored inside it.
constexpr absl::string_view kPhonetics = "rPh";

class StringsReader final : public XmlReader {
 public:
  TextPool texts;

 private:
  void Open(const XmlTag& tag) override {
    in_phonetics_ |= tag.name == kPhonetics;
    gathered_ = tag.name == "t" && !in_phonetics_ ? &text_ : nullptr;
  }

  void Close(const XmlTag& tag) override {
    gathered_ = nullptr;
    in_phonetics_ &= tag.name != kPhonetics;
    if (tag.name != "si") return;
    texts.Add(DecodeEscapes(text_));
    text_.clear();
  }

  std::string text_;
  bool in_phonetics_ = false;
};

}  // namespace

void PartReader::StartFormula(const XmlTag& tag, StoredFormula* formula) {
  formula->text = "=";
  formula->content.start = tag.span.end;
  gathered_ = &formula->text;
}

void PartReader::EndFormula(const XmlTag& tag, StoredFormula* formula) {
  formula->content.end = tag.span.start;
  formula->text = DecodeEscapes(formula->text);
  formula->had_sign = formula->text.starts_with("==");
  if (formula->had_sign) formula->text.erase(0, 1);
  if (absl::StripTrailingAsciiWhitespace(formula->text).size() <= 1) formula->text.clear();
  gathered_ = nullptr;
}

void PartReader::OpenCell(const XmlTag& tag) {
  // A cell or a row that gives no place follows the one before it.
  const std::optional<Area> area = Area::Parse(tag.Attribute("r"));
  cell_.row = area ? area->first.row : cell_.row;
  cell_.column = area ? area->first.column : cell_.column + 1;
  const absl::string_view type = tag.Attribute("t");
  cell_.type.assign(type.data(), type.size());
  cell_.value.clear();
  cell_.value_element = {};
  cell_.formula.text.clear();
  cell_.shared.clear();
  in_cell_ = true;
}

void PartReader::Open(const XmlTag& tag) {
  if (!in_cell_) {
    tag.name == "c" && part_.kind == Outline::Part::kSheet ? OpenCell(tag) : OpenOther(tag);
  } else if (tag.name == "f") {
    if (tag.Attribute("t") == "shared") cell_.shared = std::string(tag.Attribute("si"));
    StartFormula(tag, &cell_.formula);
  } else if (tag.name == kPhonetics) {
    in_phonetics_ = true;
  } else if (tag.name == "v" || (tag.name == "t" && !in_phonetics_)) {
    if (tag.name == "v") cell_.value_element = tag.span;
    gathered_ = &cell_.value;
  }
}

void PartReader::Close(const XmlTag& tag) {
  if (!in_cell_) return CloseOther(tag);
  gathered_ = nullptr;
  if (tag.name == "f") {
    EndFormula(tag, &cell_.formula);
  } else if (tag.name == "v") {
    cell_.value_element.end = tag.span.end;
  } else if (tag.name == kPhonetics) {
    in_phonetics_ = false;
  } else if (tag.name == "c") {
    in_cell_ = false;
    OnCell(cell_);
  }
}

void PartReader::OpenOther(const XmlTag& tag) {
  if (tag.name == "row") {
    const uint32_t next = cell_.row + 1;
    if (!absl::SimpleAtoi(tag.Attribute("r"), &cell_.row)) cell_.row = next;
    cell_.column = 0;
  } else if (tag.name == "definedName" && tag.Attribute("hidden") == "1") {
    // Add-ins keep their settings in these, and the author cannot see them.
    return;
  } else if (tag.name == "conditionalFormatting" || tag.name == "dataValidation" ||
             tag.name == "tableColumn" || tag.name == "definedName") {
    holder_ = std::string(tag.name);
    where_ = std::string(tag.Attribute(part_.kind == Outline::Part::kSheet ? "sqref" : "name"));
    const std::optional<uint32_t> own = outline_.SheetOfName(tag);
    sheet_ = own ? outline_.context.symbols[*own].name : part_.sheet;
  } else if (tag.name == "sqref" && !holder_.empty()) {
    gathered_ = &where_;
  }
  if (!holder_.empty() && HoldsFormula(tag.name)) StartFormula(tag, &other_);
}

void PartReader::CloseOther(const XmlTag& tag) {
  if (gathered_ == &other_.text && HoldsFormula(tag.name)) {
    EndFormula(tag, &other_);
    if (!other_.text.empty()) held_.push_back(other_);
  }
  gathered_ = nullptr;
  if (tag.name != holder_) return;
  std::string place = absl::StrCat("name ", where_);
  if (part_.kind == Outline::Part::kTable) place = absl::StrCat(part_.table, "[", where_, "]");
  if (part_.kind == Outline::Part::kSheet) {
    place = absl::StrCat(PlaceOf(part_.sheet, where_.substr(0, where_.find(' '))),
                         holder_ == "dataValidation" ? " (validation)" : " (conditional format)");
  }
  for (const StoredFormula& formula : held_) OnOther(place, sheet_, formula);
  held_.clear();
  holder_.clear();
}

absl::StatusOr<TextPool> ReadSharedStrings(const Archive& archive, Archive::Entry part) {
  StringsReader reader;
  LASTMILE_RETURN_IF_ERROR(reader.Read(archive, part));
  return std::move(reader.texts);
}

}  // namespace lastmile
