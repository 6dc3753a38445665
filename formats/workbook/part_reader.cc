#include "formats/workbook/part_reader.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/text/hash.h"
#include "formats/workbook/shared_strings.h"

namespace lastmile {
namespace {

constexpr char kNameForm[] = "stored-name";
constexpr char kRuleForm[] = "stored-rule";
constexpr char kSeriesForm[] = "stored-series";

bool HoldsFormula(absl::string_view name) {
  return name == "f" || name == "formula" || name == "formula1" || name == "formula2" ||
         name == "definedName" || name == "calculatedColumnFormula" || name == "totalsRowFormula";
}

// Of the formulas of a conditional format's rule, or of a validation.
Site::Role RoleInRule(const XmlTag& rule) {
  const absl::string_view type = rule.Attribute("type");
  const absl::string_view comparison = rule.Attribute("operator");
  if (type == "list") return Site::kChoices;
  if (type == "expression" || type == "custom") return Site::kTest;
  if (type == "dataBar" || type == "colorScale" || type == "iconSet") return Site::kThreshold;
  if (type == "cellIs" && (comparison == "equal" || comparison == "notEqual"))
    return Site::kComparand;
  return type == "cellIs" || rule.name == "dataValidation" ? Site::kLimit : Site::kOther;
}

// From the text as it was gathered, after a "=".
void Tidy(StoredFormula* formula) {
  if (absl::StrContains(formula->text, '_')) formula->text = DecodeEscapes(formula->text);
  formula->had_sign = formula->text.starts_with("==");
  if (formula->had_sign) formula->text.erase(0, 1);
  if (absl::StripTrailingAsciiWhitespace(formula->text).size() <= 1) formula->text.clear();
}

// Only a table's column can have a meaning that depends on the table, or on a rule's row.
bool MayNameColumn(const StoredFormula& formula) { return absl::StrContains(formula.text, '['); }

}  // namespace

const SheetTable* PartReader::TableOf(const StoredCell& cell) const {
  return MayNameColumn(cell.formula) ? sheet().TableAt(cell.row, cell.column) : nullptr;
}

uint64_t PartReader::KeyOf(const StoredCell& cell) {
  const uint64_t shape =
      MixHash(shapes_.Hash(cell.formula.text, cell.row, cell.column), part_.entry);
  const SheetTable* table = TableOf(cell);
  return MixHash(table == nullptr ? shape : HashText(table->name, shape),
                 cell.formula.had_sign ? 1 : 0);
}

uint64_t PartReader::KeyOf(const StoredPlace& place, const StoredFormula& formula) const {
  uint64_t key = MixHash(HashText(place.form, HashText(formula.text, part_.entry)), place.role);
  key = MixHash(key, formula.had_sign ? 1 : 0);
  return MayNameColumn(formula) ? MixHash(key, place.origin.row) : key;
}

void PartReader::StartFormula(const XmlTag& tag, StoredFormula* formula) {
  formula->text = "=";
  formula->tag.Keep(tag);
  formula->content.start = tag.span.end;
  gathered_ = &formula->text;
}

void PartReader::EndFormula(const XmlTag& tag, StoredFormula* formula) {
  formula->content.end = tag.span.start;
  Tidy(formula);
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
  cell_.formula.had_sign = false;
  cell_.shared.clear();
  cell_.kind = Cell::kPlain;
  cell_.is_dynamic = !tag.Attribute("cm").empty();
  cell_.is_rich = !tag.Attribute("vm").empty();
  cell_.has_empty_text = false;
  cell_.array.reset();
  cell_.tag.Keep(tag);
  in_cell_ = true;
}

void PartReader::Open(const XmlTag& tag) {
  if (!in_cell_) {
    tag.name == "c" && part_.kind == Outline::Part::kSheet ? OpenCell(tag) : OpenOther(tag);
  } else if (tag.name == "f") {
    const absl::string_view kind = tag.Attribute("t");
    if (kind == "shared") cell_.shared = std::string(tag.Attribute("si"));
    cell_.kind = kind == "array"        ? Cell::kArray
                 : cell_.shared.empty() ? Cell::kPlain
                                        : Cell::kShared;
    if (cell_.kind == Cell::kArray && !cell_.is_dynamic &&
        !absl::StrContains(tag.Attribute("ref"), ':'))
      cell_.kind = Cell::kOneCellArray;
    if (kind == "array" || kind == "dataTable") {
      const Corner own = {cell_.column, cell_.row};
      const Corner last = Area::Parse(tag.Attribute("ref")).value_or(Area()).last;
      cell_.array = {own, {std::max(own.column, last.column), std::max(own.row, last.row)}, true};
    }
    StartFormula(tag, &cell_.formula);
  } else if (tag.name == kPhonetics) {
    in_phonetics_ = true;
  } else if (tag.name == "v" || (tag.name == "t" && !in_phonetics_)) {
    if (tag.name == "v") cell_.value_element = tag.span;
    cell_.has_empty_text = tag.name == "t" || cell_.type == "str";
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
    cell_.content_end = tag.span.start;
    cell_.has_empty_text &= cell_.value.empty();
    OnCell(cell_);
  }
}

// `noun` says what it is, where its place is named by its cells.
void PartReader::Hold(const XmlTag& tag, StoredPlace place, const char* noun) {
  holder_ = std::string(tag.name);
  noun_ = noun;
  cells_ = std::string(tag.Attribute("sqref"));
  place_ = std::move(place);
}

void PartReader::TakeAttribute(const XmlTag& tag, const char* attribute, const StoredPlace& place) {
  absl::string_view text = tag.Attribute(attribute);
  StoredFormula formula;
  formula.tag.Keep(tag);
  formula.attribute = attribute;
  if (place.role == Site::kLink && absl::ConsumePrefix(&text, "#")) formula.lead = "#";
  formula.text = absl::StrCat("=", text);
  Tidy(&formula);
  if (formula.text.empty()) return;
  if (holder_.empty()) return OnOther(place, formula);
  held_.emplace_back(place.role, std::move(formula));
}

void PartReader::OpenInSheet(const XmlTag& tag) {
  if (tag.name == "row") {
    const uint32_t next = cell_.row + 1;
    if (!absl::SimpleAtoi(tag.Attribute("r"), &cell_.row)) cell_.row = next;
    cell_.column = 0;
    if (IsOn(tag.Attribute("hidden"))) OnHiddenRow(cell_.row);
  } else if (tag.name == "mergeCell") {
    if (const std::optional<Area> cells = Area::Parse(tag.Attribute("ref"))) OnMerged(*cells);
  } else if (tag.name == "conditionalFormatting") {
    Hold(tag, {"", part_.sheet, kRuleForm}, "conditional format");
  } else if (tag.name == "dataValidation") {
    Hold(tag, {"", part_.sheet, kRuleForm, RoleInRule(tag)}, "validation");
  } else if (tag.name == "sparkline") {
    Hold(tag, {"", part_.sheet, kSeriesForm, Site::kPointer}, "sparkline");
  } else if (tag.name == "cfRule") {
    place_.role = RoleInRule(tag);
  } else if (double number = 0;
             tag.name == "cfvo" && !absl::SimpleAtod(tag.Attribute("val"), &number)) {
    if (!holder_.empty()) TakeAttribute(tag, "val", place_);
  } else if (tag.name == "sqref" && !holder_.empty()) {
    gathered_ = &cells_;
  } else if (tag.name == "hyperlink" && tag.Attribute("id").empty() && holder_.empty()) {
    // With an id, it leads into another document.
    TakeAttribute(tag, "location",
                  {PlaceOf(part_.sheet, tag.Attribute("ref")) + " (link)", part_.sheet, kStoredForm,
                   Site::kLink});
  }
}

void PartReader::OpenInTable(const XmlTag& tag) {
  if (tag.name == "tableColumn") {
    Hold(tag, {.name = absl::StrCat(part_.name, "[", tag.Attribute("name"), "]"),
               .sheet = part_.sheet,
               .column = columns_});
    OnColumn(tag, columns_++);
  } else if (HoldsFormula(tag.name)) {
    place_.role = tag.name == "totalsRowFormula" ? Site::kTotal : Site::kOther;
  }
}

void PartReader::OpenName(const XmlTag& tag) {
  // Add-ins keep their settings in hidden names, and the author cannot see them. A filter's is the
  // writer's own work.
  const absl::string_view name = tag.Attribute("name");
  const bool is_built_in = absl::StartsWith(name, "_xlnm.");
  if (tag.Attribute("hidden") == "1" && (outline_.is_calculated || !is_built_in)) return;
  const std::optional<uint32_t> own = outline_.SheetOfName(tag);
  Hold(tag, {absl::StrCat("name ", name), own ? outline_.context.symbols[*own].name : "", kNameForm,
             is_built_in ? Site::kPointer : Site::kOther});
}

void PartReader::OpenOther(const XmlTag& tag) {
  ++depth_;
  if (filter_) filter_->is_in_use = true;
  // A custom view has a filter of its own, further in.
  if (tag.name == "autoFilter" && depth_ == 2 &&
      (part_.kind == Outline::Part::kSheet || part_.kind == Outline::Part::kTable)) {
    filter_ = {std::string(tag.Attribute("ref"))};
    filter_tag_.Keep(tag);
  }
  switch (part_.kind) {
    case Outline::Part::kSheet:
      OpenInSheet(tag);
      break;
    case Outline::Part::kTable:
      OpenInTable(tag);
      break;
    case Outline::Part::kBook:
      if (tag.name == "definedName") OpenName(tag);
      break;
    case Outline::Part::kChart:
      if (tag.name == "f")
        Hold(tag, {absl::StrCat(part_.sheet, " (", part_.name, ")"), part_.sheet, kSeriesForm,
                   Site::kPointer});
      break;
    case Outline::Part::kLinks:
      // Whether an escape in the address stands for a space, only the link's reader knows.
      if (const absl::string_view target = tag.Attribute("Target");
          absl::StartsWith(target, "#") && !absl::StrContains(target, '%'))
        TakeAttribute(tag, "Target",
                      {part_.sheet + " (link)", part_.sheet, kStoredForm, Site::kLink});
      break;
  }
  if (!holder_.empty() && HoldsFormula(tag.name)) StartFormula(tag, &other_);
}

void PartReader::CloseOther(const XmlTag& tag) {
  if (--depth_ == 1 && filter_) {
    OnFilter(*filter_, filter_tag_, {filter_tag_.span.start, tag.span.end});
    filter_.reset();
  }
  if (gathered_ == &other_.text && HoldsFormula(tag.name)) {
    EndFormula(tag, &other_);
    if (!other_.text.empty()) held_.emplace_back(place_.role, other_);
  }
  gathered_ = nullptr;
  if (tag.name != holder_) return;
  if (*noun_ != '\0') {
    const std::string first = cells_.substr(0, cells_.find(' '));
    place_.name = absl::StrCat(PlaceOf(part_.sheet, first), " (", noun_, ")");
    const Corner corner = Area::Parse(first).value_or(Area()).first;
    place_.origin = {std::max(corner.column, 1U), std::max(corner.row, 1U)};
  }
  for (const auto& [role, formula] : held_) {
    place_.role = role;
    OnOther(place_, formula);
  }
  held_.clear();
  holder_.clear();
}

}  // namespace lastmile
