#include "formats/workbook/array_metadata.h"

#include <filesystem>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/substitute.h"
#include "engine/status_macros.h"
#include "formats/workbook/relations.h"
#include "formats/workbook/xml.h"

namespace lastmile {
namespace {

// As the files of Excel and XlsxWriter have them. In each, $0 is the prefix of the main namespace.
constexpr char kArrayType[] = "XLDAPR";
constexpr char kTypeRecord[] =
    R"(<$0metadataType name="XLDAPR" minSupportedVersion="120000" copy="1" pasteAll="1" )"
    R"(pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" )"
    R"(clearComments="1" assign="1" coerce="1" cellMeta="1"/>)";
// $1 declares the prefix xda, where the root does not.
constexpr char kArrayRecord[] =
    R"(<$0bk><$0extLst><$0ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}">)"
    R"(<xda:dynamicArrayProperties$1 fDynamic="1" fCollapsed="0"/></$0ext></$0extLst></$0bk>)";
// $1 is the type, counted from 1, and $2 its record, counted from 0.
constexpr char kCellRecord[] = R"(<$0bk><$0rc t="$1" v="$2"/></$0bk>)";
constexpr char kArrayNamespace[] =
    R"( xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray")";

// An element whose children are records.
struct RecordList {
  // The edits that put one more at its end. Where the list is missing, it goes to `otherwise`.
  void Append(const std::string& record, const std::string& opening, uint32_t otherwise,
              const std::string& prefix, Edits* edits) const {
    const std::string closing =
        absl::StrCat("</", prefix, opening.substr(0, opening.find(' ')), ">");
    if (count == 0) {
      edits->push_back(
          {tag.text.empty() ? Span{otherwise, otherwise} : Span{tag.span.start, end.end},
           absl::StrCat("<", prefix, opening, R"( count="1">)", record, closing)});
      return;
    }
    edits->push_back(tag.With("count", absl::StrCat(count + 1)).AsEdit());
    edits->push_back({{end.start, end.start}, record});
  }

  KeptTag tag;
  Span end;
  size_t count = 0;
};

class MetadataReader final : public XmlReader {
 public:
  // Gives the index, and the edits that make it hold.
  size_t Complete(Edits* edits) const {
    const size_t type = type_.value_or(types_.count + 1);
    const size_t record = record_.value_or(arrays_.count);
    const auto known =
        absl::c_find(cell_records_, std::pair(absl::StrCat(type), absl::StrCat(record)));
    if (type_ && record_ && known != cell_records_.end()) return known - cell_records_.begin() + 1;
    const std::string x = root_.Prefix();
    if (!type_)
      types_.Append(absl::Substitute(kTypeRecord, x), "metadataTypes", root_.span.end, x, edits);
    const uint32_t place = std::max(before_cells_, root_.span.end);
    if (!record_) {
      arrays_.Append(absl::Substitute(kArrayRecord, x, kArrayNamespace),
                     absl::StrCat("futureMetadata name=\"", kArrayType, "\""), place, x, edits);
    }
    cells_.Append(absl::Substitute(kCellRecord, x, type, record), "cellMetadata", place, x, edits);
    return cells_.count + 1;
  }

  bool can_hold_records() const { return !root_.is_empty_element(); }

 private:
  void Open(const XmlTag& tag) override {
    if (++depth_ == 1) root_.Keep(tag);
    if (depth_ == 2) {
      open_ = tag.name == "metadataTypes"                                           ? &types_
              : tag.name == "cellMetadata"                                          ? &cells_
              : tag.name == "futureMetadata" && tag.Attribute("name") == kArrayType ? &arrays_
                                                                                    : nullptr;
      if (open_ != nullptr) open_->tag.Keep(tag);
    }
    if (open_ == nullptr) return;
    if (depth_ == 3 && tag.name != "extLst") ++open_->count;
    if (open_ == &types_ && tag.Attribute("name") == kArrayType) type_ = types_.count;
    if (open_ == &arrays_ && tag.Attribute("fDynamic") == "1" && tag.Attribute("fCollapsed") != "1")
      record_ = arrays_.count - 1;
    if (open_ == &cells_ && tag.name == "rc") {
      cell_records_.resize(std::max<size_t>(cells_.count, 1));
      cell_records_.back() = {std::string(tag.Attribute("t")), std::string(tag.Attribute("v"))};
    }
  }

  void Close(const XmlTag& tag) override {
    if (depth_-- != 2) return;
    if (open_ != nullptr) std::exchange(open_, nullptr)->end = tag.span;
    if (tag.name != "cellMetadata" && tag.name != "valueMetadata" && tag.name != "extLst")
      before_cells_ = tag.span.end;
  }

  KeptTag root_;
  RecordList types_;
  RecordList arrays_;
  RecordList cells_;
  RecordList* open_ = nullptr;
  int depth_ = 0;
  uint32_t before_cells_ = 0;  // The end of the lists that the schema puts before the cells'.
  std::optional<size_t> type_;
  std::optional<size_t> record_;
  std::vector<std::pair<std::string, std::string>> cell_records_;
};

std::string NewMetadata() {
  return absl::StrCat(
      R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)", "\n",
      R"(<metadata xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main")",
      kArrayNamespace, R"(><metadataTypes count="1">)", absl::Substitute(kTypeRecord, ""),
      R"(</metadataTypes><futureMetadata name="XLDAPR" count="1">)",
      absl::Substitute(kArrayRecord, "", ""), R"(</futureMetadata><cellMetadata count="1">)",
      absl::Substitute(kCellRecord, "", 1, 0), "</cellMetadata></metadata>");
}

// Of the list of relations, or of content types.
class PackageListReader final : public XmlReader {
 public:
  explicit PackageListReader(std::string part) : part_(std::move(part)) {}

  KeptTag root;
  uint32_t end = 0;       // Of what the root holds.
  bool has_type = false;  // For the part.

 private:
  void Open(const XmlTag& tag) override {
    if (root.text.empty()) root.Keep(tag);
    has_type |= absl::EqualsIgnoreCase(tag.Attribute("PartName"), part_);
  }
  void Close(const XmlTag& tag) override { end = tag.span.start; }

  const std::string part_;
};

// Adds an element to a list of the package's, unless the list has a type for `part`.
absl::Status AddToPackage(const Archive& archive, const std::string& list, const std::string& part,
                          const std::string& element, ArrayMetadata* metadata) {
  const std::optional<Archive::Entry> entry = archive.Find(list);
  PackageListReader reader(part);
  if (entry) LASTMILE_RETURN_IF_ERROR(reader.Read(archive, *entry));
  if (!entry || reader.root.is_empty_element())
    return absl::InvalidArgumentError(absl::StrCat("its part ", list, " is missing or empty"));
  if (reader.has_type) return absl::OkStatus();
  const Edit edit = {{reader.end, reader.end},
                     absl::StrCat("<", reader.root.Prefix(), element, "/>")};
  LASTMILE_ASSIGN_OR_RETURN(metadata->parts[list], EditXml(archive, *entry, {edit}));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ArrayMetadata> AddArrayMetadata(const Archive& archive, Archive::Entry book) {
  const std::string& book_name = archive.names()[book];
  LASTMILE_ASSIGN_OR_RETURN(const auto relations, RelationsOf(archive, book_name));
  const auto related = absl::c_find_if(
      relations, [](const auto& each) { return each.second.type == "sheetMetadata"; });
  const std::filesystem::path folder = std::filesystem::path(book_name).parent_path();
  const std::string name =
      (folder / (related == relations.end() ? "metadata.xml" : related->second.target))
          .lexically_normal()
          .relative_path();

  ArrayMetadata metadata{1, {}};
  MetadataReader reader;
  const std::optional<Archive::Entry> entry = archive.Find(name);
  if (entry) LASTMILE_RETURN_IF_ERROR(reader.Read(archive, *entry));
  if (Edits edits; entry && reader.can_hold_records()) {
    metadata.index = reader.Complete(&edits);
    if (!edits.empty()) {
      LASTMILE_ASSIGN_OR_RETURN(metadata.parts[name], EditXml(archive, *entry, std::move(edits)));
    }
  } else {
    metadata.parts[name] = NewMetadata();
  }

  LASTMILE_RETURN_IF_ERROR(AddToPackage(
      archive, "[Content_Types].xml", "/" + name,
      absl::StrCat(
          R"(Override PartName="/)", EscapeXml(name),
          R"(" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml")"),
      &metadata));
  if (related != relations.end()) return metadata;
  size_t id = relations.size() + 1;
  while (relations.contains(absl::StrCat("rId", id))) ++id;
  LASTMILE_RETURN_IF_ERROR(AddToPackage(
      archive, RelationsPartOf(book_name), "/" + name,
      absl::StrCat(
          R"(Relationship Id="rId)", id,
          R"(" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/sheetMetadata" Target="metadata.xml")"),
      &metadata));
  return metadata;
}

}  // namespace lastmile
