#include "formats/workbook/outline.h"

#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/workbook/relations.h"

namespace lastmile {
namespace {

class BookReader final : public XmlReader {
 public:
  explicit BookReader(Outline* outline) : outline_(*outline) {}

  bool is_workbook() const { return settings_end_ != 0; }

  Edit Recalculation() const {
    if (!calculation_.text.empty()) return calculation_.With("fullCalcOnLoad", "1").AsEdit();
    return {{settings_end_, settings_end_},
            absl::StrCat("<", root_.Prefix(), R"(calcPr fullCalcOnLoad="1"/>)")};
  }

  // XlsxWriter, its kin and openpyxl all claim to be Excel 2007's calculator. Only the first name
  // its build too, and openpyxl keeps the calculator of a workbook that it has loaded.
  void NoteWriter() const {
    constexpr absl::string_view kExcel2007 = "124519";
    if (outline_.is_calculated) return;
    outline_.has_placeholders = calculator_ == kExcel2007 && build_ == "4505";
    outline_.awaits_values = !build_ && !calculator_.empty() && asks_for_values_;
    outline_.was_loaded =
        !build_ && ((!calculator_.empty() && calculator_ != kExcel2007) || has_other_settings_);
  }

  std::vector<std::pair<std::string, std::string>> sheets;  // Each name, and its relation.

 private:
  void Open(const XmlTag& tag) override {
    if (root_.text.empty()) root_.Keep(tag);
    if (tag.name == "sheet") {
      sheets.emplace_back(DecodeEscapes(tag.Attribute("name")), tag.Attribute("id"));
      outline_.sheet_symbols.push_back(outline_.context.symbols.size());
      outline_.context.symbols.push_back({sheets.back().first, Symbol::kSheet});
    } else if (tag.name == "definedName") {
      const std::string name(absl::StripPrefix(tag.Attribute("name"), "_xlnm."));
      const std::optional<uint32_t> sheet = outline_.SheetOfName(tag);
      if (!names_.emplace(name, sheet).second) return;
      outline_.context.symbols.push_back({.name = name, .owner = sheet});
      definition_.clear();
      gathered_ = &definition_;
    } else if (tag.name == "fileVersion") {
      build_ = std::string(tag.Attribute("rupBuild"));
    } else if (tag.name == "calcPr") {
      calculation_.Keep(tag);
      calculator_ = std::string(tag.Attribute("calcId"));
      has_other_settings_ = !tag.Attribute("refMode").empty();
      outline_.settings.iterates = IsOn(tag.Attribute("iterate"));
      const absl::string_view precision = tag.Attribute("fullPrecision");
      outline_.settings.rounds_as_shown = !precision.empty() && !IsOn(precision);
      asks_for_values_ = IsOn(tag.Attribute("fullCalcOnLoad"));
      outline_.settings.may_be_stale = asks_for_values_ || tag.Attribute("calcMode") == "manual";
    } else if (tag.name == "workbookPr") {
      outline_.settings.from_1904 |= IsOn(tag.Attribute("date1904"));
    }
  }

  void Close(const XmlTag& tag) override {
    if (std::exchange(gathered_, nullptr) != nullptr && definition_.size() <= kMaxFormulaBytes)
      outline_.context.symbols.back().refers_to = DecodeEscapes(definition_);
    // The schema puts calcPr straight after these.
    for (const char* earlier : {"sheets", "functionGroups", "externalReferences", "definedNames"}) {
      if (tag.name == earlier) settings_end_ = tag.span.end;
    }
  }

  Outline& outline_;
  std::set<std::pair<std::string, std::optional<uint32_t>>> names_;
  KeptTag root_;
  KeptTag calculation_;
  std::string calculator_;
  bool has_other_settings_ = false;  // As LibreOffice writes them, with no calculator.
  bool asks_for_values_ = false;
  std::optional<std::string> build_;
  std::string definition_;
  uint32_t settings_end_ = 0;
};

class TableReader final : public XmlReader {
 public:
  SheetTable table;

 private:
  void Open(const XmlTag& tag) override {
    if (tag.name == "tableColumn") {
      const absl::string_view total = tag.Attribute("totalsRowFunction");
      table.columns.push_back({DecodeEscapes(tag.Attribute("name")),
                               DecodeEscapes(tag.Attribute("totalsRowLabel")),
                               !total.empty() && total != "none"});
    } else if (tag.name == "autoFilter") {
      table.filter = {std::string(tag.Attribute("ref"))};
    } else if (tag.name == "filterColumn" && table.filter) {
      in_filter_ = true;
    } else if (in_filter_ && table.filter) {
      table.filter->is_in_use = true;
    } else if (tag.name == "table" && table.name.empty()) {
      table.name = DecodeEscapes(
          tag.Attribute(tag.Attribute("displayName").empty() ? "name" : "displayName"));
      table.area = Area::Parse(tag.Attribute("ref"));
      if (table.area && (table.area->first.row == 0 || table.area->first.column == 0 ||
                         table.area->last.row < table.area->first.row ||
                         table.area->last.column < table.area->first.column))
        table.area.reset();
      table.has_headings = tag.Attribute("headerRowCount") != "0";
      table.has_totals = IsOn(tag.Attribute("totalsRowCount"));
    }
  }

  void Close(const XmlTag& tag) override { in_filter_ &= tag.name != "filterColumn"; }

  bool in_filter_ = false;  // A column that only hides its button has nothing inside.
};

void AddSymbols(const std::string& sheet, const SheetTable& table, std::vector<Symbol>* symbols) {
  const uint32_t owner = symbols->size();
  Symbol& symbol = symbols->emplace_back(Symbol{table.name, Symbol::kTable});
  if (!table.has_headings) symbol.missing_parts.emplace_back("#Headers");
  if (!table.has_totals) symbol.missing_parts.emplace_back("#Totals");
  if (table.area) {
    Area body = table.Body();
    body.first.fixed_row = body.first.fixed_column = body.last.fixed_row = body.last.fixed_column =
        true;
    symbol.refers_to = PlaceOf(sheet, body.Text());
  }
  for (const SheetTable::Column& column : table.columns)
    symbols->push_back({.name = column.name, .owner = owner});
}

// Finds the parts that belong to sheets. Each is taken once, however often it is named.
class SheetParts {
 public:
  SheetParts(const Archive& archive, Archive::Entry book, Outline* outline)
      : archive_(archive), outline_(*outline), seen_({book}) {}

  absl::Status Add(const std::string& name, Archive::Entry entry, bool has_cells) {
    if (!seen_.insert(entry).second) return absl::OkStatus();
    if (has_cells) {
      outline_.parts.push_back({Outline::Part::kSheet, entry, name, "", outline_.sheets.size()});
      outline_.sheets.push_back({.name = name, .tab = outline_.settings.tabs});
    }
    const std::string& part = archive_.names()[entry];
    LASTMILE_ASSIGN_OR_RETURN(const auto relations, RelationsOf(archive_, part));
    for (const auto& [id, relation] : relations) {
      const std::optional<Archive::Entry> target =
          relation.is_inner_link() ? archive_.Find(RelationsPartOf(part)) : relation.part;
      if (!target || !seen_.insert(*target).second) continue;
      if (relation.is_inner_link())
        outline_.parts.push_back({Outline::Part::kLinks, *target, name});
      if (relation.type == "drawing") LASTMILE_RETURN_IF_ERROR(AddCharts(name, *target));
      if (relation.type == "table" && has_cells) LASTMILE_RETURN_IF_ERROR(AddTable(name, *target));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status AddTable(const std::string& sheet, Archive::Entry entry) {
    TableReader reader;
    LASTMILE_RETURN_IF_ERROR(reader.Read(archive_, entry));
    outline_.parts.push_back(
        {Outline::Part::kTable, entry, sheet, reader.table.name, outline_.sheets.size() - 1});
    AddSymbols(sheet, reader.table, &outline_.context.symbols);
    outline_.sheets.back().tables.push_back(std::move(reader.table));
    return absl::OkStatus();
  }

  absl::Status AddCharts(const std::string& sheet, Archive::Entry drawing) {
    LASTMILE_ASSIGN_OR_RETURN(const auto relations,
                              RelationsOf(archive_, archive_.names()[drawing]));
    int count = 0;
    for (const auto& [id, relation] : relations) {
      if (relation.type == "chart" && relation.part && seen_.insert(*relation.part).second)
        outline_.parts.push_back(
            {Outline::Part::kChart, *relation.part, sheet, absl::StrCat("chart ", ++count)});
    }
    return absl::OkStatus();
  }

  const Archive& archive_;
  Outline& outline_;
  std::set<Archive::Entry> seen_;
};

// Whether a relation of this type leads to code that may define functions.
bool HoldsMacros(const std::string& type) {
  return type == "vbaProject" || type == "xlMacrosheet" || type == "xlIntlMacrosheet";
}

absl::StatusOr<Archive::Entry> ReadPackage(const Archive& archive, Outline* outline) {
  LASTMILE_ASSIGN_OR_RETURN(const auto relations, RelationsOf(archive, ""));
  outline->is_signed = absl::c_any_of(archive.names(), [](const std::string& name) {
    return absl::StartsWithIgnoreCase(name, "_xmlsignatures/");
  });
  std::optional<Archive::Entry> book = archive.Find("xl/workbook.xml");
  for (const auto& [id, relation] : relations) {
    if (relation.type == "officeDocument" && relation.part) book = relation.part;
    outline->is_signed |= relation.type == "origin" && relation.part;
    // A web add-in's functions have a namespace, and so none can be taken for a built-in.
    outline->has_add_ins |= relation.type == "webextensiontaskpanes";
    outline->context.has_macros |= HoldsMacros(relation.type);
  }
  if (book && !absl::EndsWith(archive.names()[*book], ".bin")) return *book;
  return absl::InvalidArgumentError(
      "this is not an .xlsx workbook inside; open it, and save it as .xlsx");
}

}  // namespace

std::optional<uint32_t> Outline::SheetOfName(const XmlTag& name) const {
  size_t tab = 0;
  if (!absl::SimpleAtoi(name.Attribute("localSheetId"), &tab) || tab >= sheet_symbols.size())
    return std::nullopt;
  return sheet_symbols[tab];
}

absl::StatusOr<Outline> Outline::Read(const Archive& archive) {
  Outline outline;
  LASTMILE_ASSIGN_OR_RETURN(const Archive::Entry book, ReadPackage(archive, &outline));
  BookReader reader(&outline);
  LASTMILE_RETURN_IF_ERROR(reader.Read(archive, book));
  if (!reader.is_workbook())
    return absl::InvalidArgumentError("this document has no sheets, and so is no workbook");
  outline.recalculation = reader.Recalculation();

  LASTMILE_ASSIGN_OR_RETURN(auto relations, RelationsOf(archive, archive.names()[book]));
  SheetParts sheets(archive, book, &outline);
  for (const auto& [name, id] : reader.sheets) {
    ++outline.settings.tabs;
    const Relation& sheet = relations[id];
    const bool has_cells = sheet.type == "worksheet";
    if (has_cells && !sheet.part)
      return absl::InvalidArgumentError(
          absl::StrCat("the sheet '", Excerpt(name), "' is missing from the file"));
    if (sheet.part && (has_cells || sheet.type == "chartsheet"))
      LASTMILE_RETURN_IF_ERROR(sheets.Add(name, *sheet.part, has_cells));
  }
  outline.parts.push_back({Part::kBook, book});
  for (const auto& [id, relation] : relations) {
    if (relation.type == "sharedStrings") outline.strings = relation.part;
    outline.is_calculated |= relation.type == "calcChain";
    outline.has_add_ins |= relation.type == "externalLink";
    outline.context.has_macros |= HoldsMacros(relation.type);
  }
  reader.NoteWriter();
  outline.context.complete = true;
  outline.context.other_functions = true;
  return outline;
}

}  // namespace lastmile
