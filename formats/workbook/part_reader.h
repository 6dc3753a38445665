// Finds the cells and the formulas in a part of a workbook.
#pragma once

#include <string>

#include "formats/grid.h"
#include "formats/workbook/outline.h"
#include "formats/workbook/xml.h"

namespace lastmile {

struct StoredFormula {
  std::string text;  // With "=" before it. Empty if there is none.
  Span content;      // Of its element.
  bool had_sign = false;
};

struct StoredCell {
  uint32_t row = 0;
  uint32_t column = 0;
  std::string type;
  std::string value;
  Span value_element;
  StoredFormula formula;
  // The number of a formula that several cells share. Only the first of them holds its text.
  std::string shared;
};

class PartReader : public XmlReader {
 public:
  PartReader(const Outline& outline, const Outline::Part& part) : part_(part), outline_(outline) {}

 protected:
  virtual void OnCell(const StoredCell& cell) = 0;
  // Of a defined name, a table's column, a conditional format or a validation. The sheet is
  // empty for a name of the whole workbook.
  virtual void OnOther(const std::string& place, const std::string& sheet,
                       const StoredFormula& formula) = 0;

  const Outline::Part& part_;

 private:
  void Open(const XmlTag& tag) final;
  void Close(const XmlTag& tag) final;
  void OpenCell(const XmlTag& tag);
  void OpenOther(const XmlTag& tag);
  void CloseOther(const XmlTag& tag);
  void StartFormula(const XmlTag& tag, StoredFormula* formula);
  void EndFormula(const XmlTag& tag, StoredFormula* formula);

  const Outline& outline_;
  StoredCell cell_;
  bool in_cell_ = false;
  bool in_phonetics_ = false;
  // The element that holds other formulas. It may name its cells only after them.
  std::string holder_;
  std::string where_;
  std::string sheet_;
  std::vector<StoredFormula> held_;
  StoredFormula other_;
};

// The string that cells call 0 has the id 1, and so on.
absl::StatusOr<TextPool> ReadSharedStrings(const Archive& archive, Archive::Entry part);

}  // namespace lastmile
