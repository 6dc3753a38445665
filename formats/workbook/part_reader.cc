#include "formats/workbook/part_reader.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "engine/syntax/area.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

bool HoldsFormula(absl::string_view name) {
  return name == "f" || name == "formula" || name == "formula1" || name == "formula2" ||
         name == "definedName" || name == "calculatedColumnFormula" || name == "totalsRowFormula";
}

class StringsReader final : public XmlReader {
 public:
  absl::flat_hash_map<std::string, std::string> formulas;

 private:
  void Open(const XmlTag& tag) override { gathered_ = tag.name == "t" ? &text_ : nullptr; }

  void Close(const XmlTag& tag) override {
    gathered_ = nullptr;
    if (tag.name != "si") return;
    if (text_.starts_with('=')) formulas[absl::StrCat(count_)] = text_;
    text_.clear();
    ++count_;
  }

  std::string text_;
  size_t count_ = 0;
};

}  // namespace

std::string PlaceOf(const std::string& sheet, absl::string_view cells) {
  return IsPlainWord(sheet)
             ? absl::StrCat(sheet, "!", cells)
             : absl::StrCat("'", absl::StrReplaceAll(sheet, {{"'", "''"}}), "'!", cells);
}

std::string PlaceOf(const std::string& sheet, uint32_t row, uint32_t column) {
  return PlaceOf(sheet, Corner{column, row}.Text());
}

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
  } else if (tag.name == "v" || tag.name == "t") {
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
  if (part_.kind == Outline::Part::kTable) place = absl::StrCat(part_.name, "[", where_, "]");
  if (part_.kind == Outline::Part::kSheet) {
    place = absl::StrCat(PlaceOf(part_.name, where_.substr(0, where_.find(' '))),
                         holder_ == "dataValidation" ? " (validation)" : " (conditional format)");
  }
  for (const StoredFormula& formula : held_) OnOther(place, formula);
  held_.clear();
  holder_.clear();
}

absl::StatusOr<absl::flat_hash_map<std::string, std::string>> ReadFormulaStrings(
    const Archive& archive, Archive::Entry part) {
  StringsReader reader;
  LASTMILE_RETURN_IF_ERROR(reader.Read(archive, part));
  return std::move(reader.formulas);
}

}  // namespace lastmile
