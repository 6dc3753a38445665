// Finds the cells and the formulas in a part of a workbook.
#pragma once

#include <string>

#include "absl/container/flat_hash_map.h"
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

// "Sheet!B2", as a formula would write it.
std::string PlaceOf(const std::string& sheet, absl::string_view cells);
std::string PlaceOf(const std::string& sheet, uint32_t row, uint32_t column);

class PartReader : public XmlReader {
 public:
  explicit PartReader(const Outline::Part& part) : part_(part) {}

 protected:
  virtual void OnCell(const StoredCell& cell) = 0;
  // Of a defined name, a table's column, a conditional format or a validation.
  virtual void OnOther(const std::string& place, const StoredFormula& formula) = 0;

  const Outline::Part& part_;

 private:
  void Open(const XmlTag& tag) final;
  void Close(const XmlTag& tag) final;
  void OpenCell(const XmlTag& tag);
  void OpenOther(const XmlTag& tag);
  void CloseOther(const XmlTag& tag);
  void StartFormula(const XmlTag& tag, StoredFormula* formula);
  void EndFormula(const XmlTag& tag, StoredFormula* formula);

  StoredCell cell_;
  bool in_cell_ = false;
  // The element that holds other formulas. It may name its cells only after them.
  std::string holder_;
  std::string where_;
  std::vector<StoredFormula> held_;
  StoredFormula other_;
};

// Those of the shared strings that start with "=", by their numbers.
absl::StatusOr<absl::flat_hash_map<std::string, std::string>> ReadFormulaStrings(
    const Archive& archive, Archive::Entry part);

}  // namespace lastmile
