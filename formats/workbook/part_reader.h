// Finds the cells and the formulas in a part of a workbook.
#pragma once

#include <string>

#include "formats/document.h"
#include "formats/fills.h"
#include "formats/workbook/outline.h"
#include "formats/workbook/xml.h"

namespace lastmile {

inline constexpr char kStoredForm[] = "stored";

struct StoredFormula {
  std::string text;  // With "=" before it. Empty if there is none.
  KeptTag tag;
  Span content;  // Of its element.
  bool had_sign = false;
  // Where an attribute of the tag holds it: that attribute, and what comes before the formula.
  const char* attribute = nullptr;
  const char* lead = "";
};

struct StoredCell {
  uint32_t row = 0;
  uint32_t column = 0;
  KeptTag tag;
  uint32_t content_end = 0;
  std::string type;
  std::string value;
  Span value_element;
  StoredFormula formula;
  Cell::Kind kind = Cell::kPlain;
  bool is_dynamic = false;
  bool is_rich = false;
  bool has_empty_text = false;
  std::optional<Area> array;  // The cells that its formula fills, if that is an array's.
  // The number of a formula that several cells share. Only the first of them holds its text.
  std::string shared;
};

// Where a formula stands that is in no cell.
struct StoredPlace {
  std::string name;
  std::string sheet;  // Empty for a name of the whole workbook.
  const char* form = kStoredForm;
  Site::Role role = Site::kOther;
  Corner origin = {};
  size_t column = 0;  // In a table's part: which of its columns it belongs to.
};

class PartReader : public XmlReader {
 public:
  PartReader(const Outline& outline, const Outline::Part& part) : part_(part), outline_(outline) {}

 protected:
  virtual void OnCell(const StoredCell& cell) = 0;
  virtual void OnOther(const StoredPlace& place, const StoredFormula& formula) = 0;
  // Of a table, with its index.
  virtual void OnColumn(const XmlTag& /*tag*/, size_t /*column*/) {}
  virtual void OnHiddenRow(uint32_t /*row*/) {}
  virtual void OnMerged(const Area& /*cells*/) {}
  // That of the sheet or the table, with all of its element.
  virtual void OnFilter(const Filter& filter, const KeptTag& tag, Span element) = 0;

  // Equal for the formulas of one site.
  uint64_t KeyOf(const StoredCell& cell);
  uint64_t KeyOf(const StoredPlace& place, const StoredFormula& formula) const;
  // The table in which the cell lies, if its formula may depend on that.
  const SheetTable* TableOf(const StoredCell& cell) const;
  const Sheet& sheet() const { return outline_.sheets[part_.in_sheets]; }

  const Outline::Part& part_;

 private:
  void Open(const XmlTag& tag) final;
  void Close(const XmlTag& tag) final;
  void OpenCell(const XmlTag& tag);
  void OpenInSheet(const XmlTag& tag);
  void OpenInTable(const XmlTag& tag);
  void OpenName(const XmlTag& tag);
  void OpenOther(const XmlTag& tag);
  void CloseOther(const XmlTag& tag);
  void Hold(const XmlTag& tag, StoredPlace place, const char* noun = "");
  void TakeAttribute(const XmlTag& tag, const char* attribute, const StoredPlace& place);
  void StartFormula(const XmlTag& tag, StoredFormula* formula);
  void EndFormula(const XmlTag& tag, StoredFormula* formula);

  const Outline& outline_;
  ShapeHasher shapes_;
  StoredCell cell_;
  bool in_cell_ = false;
  bool in_phonetics_ = false;
  int depth_ = 0;  // Of the elements that are open, but for cells.
  size_t columns_ = 0;
  std::optional<Filter> filter_;
  KeptTag filter_tag_;
  // The element that holds other formulas. It may name its cells only after them.
  std::string holder_;
  const char* noun_ = "";
  std::string cells_;
  StoredPlace place_;
  std::vector<std::pair<Site::Role, StoredFormula>> held_;
  StoredFormula other_;
};

}  // namespace lastmile
