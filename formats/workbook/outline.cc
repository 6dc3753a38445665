#include "formats/workbook/outline.h"

#include <filesystem>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

class Relations final : public XmlReader {
 public:
  struct Relation {
    std::string type;
    std::optional<Archive::Entry> part;
  };

  static absl::StatusOr<std::map<std::string, Relation>> Of(const Archive& archive,
                                                            const fs::path& part) {
    Relations reader(archive, part.parent_path());
    const auto entry =
        archive.Find((part.parent_path() / "_rels" / part.filename()).string() + ".rels");
    if (entry) LASTMILE_RETURN_IF_ERROR(reader.Read(archive, *entry));
    return std::move(reader.by_id_);
  }

 private:
  Relations(const Archive& archive, fs::path folder)
      : archive_(archive), folder_(std::move(folder)) {}

  void Open(const XmlTag& tag) override {
    if (tag.name != "Relationship") return;
    const fs::path target = absl::StrReplaceAll(tag.Attribute("Target"), {{"\\", "/"}});
    by_id_[std::string(tag.Attribute("Id"))] = {
        fs::path(std::string(tag.Attribute("Type"))).filename(),
        archive_.Find((folder_ / target).lexically_normal().relative_path().string())};
  }

  const Archive& archive_;
  const fs::path folder_;
  std::map<std::string, Relation> by_id_;
};

class BookReader final : public XmlReader {
 public:
  explicit BookReader(Outline* outline) : outline_(*outline) {}

  bool is_workbook() const { return settings_end_ != 0; }

  Edit Recalculation(absl::string_view part) const {
    if (calculation_.size() == 0) {
      std::string prefix;
      RE2::PartialMatch(std::string(root_.In(part)), R"(^<([\w.-]+:))", &prefix);
      return {{settings_end_, settings_end_},
              absl::StrCat("<", prefix, R"(calcPr fullCalcOnLoad="1"/>)"),
              "",
              ""};
    }
    std::string tag(calculation_.In(part));
    RE2::Replace(&tag, R"(\s+fullCalcOnLoad\s*=\s*["']\w*["'])", "");
    RE2::Replace(&tag, R"(\s*(/?>)$)", R"( fullCalcOnLoad="1"\1)");
    return {calculation_, tag, "", ""};
  }

  std::vector<std::pair<std::string, std::string>> sheets;  // Each name, and its relation.

 private:
  void Open(const XmlTag& tag) override {
    if (root_.size() == 0) root_ = tag.span;
    if (tag.name == "sheet") {
      sheets.emplace_back(DecodeEscapes(tag.Attribute("name")), tag.Attribute("id"));
      outline_.sheet_symbols.push_back(outline_.context.symbols.size());
      outline_.context.symbols.push_back({sheets.back().first, Symbol::kSheet});
    } else if (tag.name == "definedName") {
      const std::string name(absl::StripPrefix(tag.Attribute("name"), "_xlnm."));
      const std::optional<uint32_t> sheet = outline_.SheetOfName(tag);
      if (names_.emplace(name, sheet).second)
        outline_.context.symbols.push_back({.name = name, .owner = sheet});
    } else if (tag.name == "calcPr") {
      calculation_ = tag.span;
      outline_.iterates = tag.Attribute("iterate") == "1" || tag.Attribute("iterate") == "true";
    }
  }

  void Close(const XmlTag& tag) override {
    // The schema puts calcPr straight after these.
    for (const char* earlier : {"sheets", "functionGroups", "externalReferences", "definedNames"}) {
      if (tag.name == earlier) settings_end_ = tag.span.end;
    }
  }

  Outline& outline_;
  std::set<std::pair<std::string, std::optional<uint32_t>>> names_;
  Span root_;
  Span calculation_;
  uint32_t settings_end_ = 0;
};

class TableReader final : public XmlReader {
 public:
  explicit TableReader(std::vector<Symbol>* symbols) : symbols_(*symbols), table_(symbols->size()) {
    symbols_.push_back({"", Symbol::kTable});
  }

  const std::string& name() const { return symbols_[table_].name; }

 private:
  void Open(const XmlTag& tag) override {
    if (tag.name == "tableColumn") {
      symbols_.push_back({.name = DecodeEscapes(tag.Attribute("name")), .owner = table_});
    } else if (tag.name == "table" && name().empty()) {
      symbols_[table_].name =
          std::string(tag.Attribute(tag.Attribute("displayName").empty() ? "name" : "displayName"));
    }
  }

  std::vector<Symbol>& symbols_;
  const uint32_t table_;
};

absl::Status AddTables(const Archive& archive, const Outline::Part& sheet,
                       std::set<Archive::Entry>* seen, Outline* outline) {
  LASTMILE_ASSIGN_OR_RETURN(const auto relations,
                            Relations::Of(archive, archive.names()[sheet.entry]));
  for (const auto& [id, relation] : relations) {
    if (relation.type != "table" || !relation.part || !seen->insert(*relation.part).second)
      continue;
    TableReader table(&outline->context.symbols);
    LASTMILE_RETURN_IF_ERROR(table.Read(archive, *relation.part));
    outline->parts.push_back({Outline::Part::kTable, *relation.part, sheet.sheet, table.name()});
  }
  return absl::OkStatus();
}

// Whether a relation of this type leads to code that may define functions.
bool HoldsMacros(const std::string& type) {
  return type == "vbaProject" || type == "xlMacrosheet" || type == "xlIntlMacrosheet" ||
         type == "webextensiontaskpanes";
}

absl::StatusOr<Archive::Entry> ReadPackage(const Archive& archive, Outline* outline) {
  LASTMILE_ASSIGN_OR_RETURN(const auto relations, Relations::Of(archive, ""));
  outline->is_signed = absl::c_any_of(archive.names(), [](const std::string& name) {
    return absl::StartsWithIgnoreCase(name, "_xmlsignatures/");
  });
  std::optional<Archive::Entry> book = archive.Find("xl/workbook.xml");
  for (const auto& [id, relation] : relations) {
    if (relation.type == "officeDocument" && relation.part) book = relation.part;
    outline->is_signed |= relation.type == "origin" && relation.part;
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
  LASTMILE_ASSIGN_OR_RETURN(const std::string book_bytes, archive.Read(book));
  outline.recalculation = reader.Recalculation(book_bytes);

  LASTMILE_ASSIGN_OR_RETURN(auto relations, Relations::Of(archive, archive.names()[book]));
  // A part is read once, however often it is named.
  std::set<Archive::Entry> seen = {book};
  for (const auto& [name, id] : reader.sheets) {
    const auto& [type, part] = relations[id];
    if (type != "worksheet") continue;
    if (!part)
      return absl::InvalidArgumentError(
          absl::StrCat("the sheet '", Excerpt(name), "' is missing from the file"));
    if (!seen.insert(*part).second) continue;
    const Part sheet{Part::kSheet, *part, name};
    outline.parts.push_back(sheet);
    LASTMILE_RETURN_IF_ERROR(AddTables(archive, sheet, &seen, &outline));
  }
  outline.parts.push_back({Part::kBook, book});
  for (const auto& [id, relation] : relations) {
    if (relation.type == "sharedStrings") outline.strings = relation.part;
    outline.is_calculated |= relation.type == "calcChain";
    outline.context.has_macros |= HoldsMacros(relation.type);
  }
  outline.context.complete = true;
  outline.context.other_functions = true;
  return outline;
}

}  // namespace lastmile
