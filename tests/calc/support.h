// Small workbooks that are typed in, and their values in short.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "calc/addresses.h"
#include "calc/calculation.h"
#include "calc/values/coercion.h"
#include "tests/support/packs.h"

namespace lastmile::calc {

inline Options AtNoon() { return {.now = absl::CivilSecond(2026, 3, 14, 12)}; }

inline Book Typed(const std::vector<Entry>& entries) {
  return BookOfEntries(entries, 2026).value();
}

inline Rect CellsAt(const Book& book, const std::string& address) {
  return FindCells(Pack("excel"), book, address).value();
}

// Puts one formula into all the cells, as it is written for the first.
inline void FillWith(Book* book, const std::string& address, const std::string& formula,
                     FormulaCell::Style style = FormulaCell::kPlain) {
  const Rect cells = CellsAt(*book, address);
  const auto fill = static_cast<uint32_t>(book->fills.size());
  book->fills.push_back({formula, cells.corner()});
  if (style == FormulaCell::kArray) book->formulas.push_back({cells, fill, style});
  for (uint64_t i = 0; style != FormulaCell::kArray && i < cells.size(); ++i)
    book->formulas.push_back({cells.Part(i % cells.rows(), i / cells.rows(), 1, 1), fill, style});
  std::stable_sort(
      book->formulas.begin(), book->formulas.end(),
      [](const FormulaCell& a, const FormulaCell& b) { return ComesBefore(a.place(), b.place()); });
}

// As a formula would write them: 5, "a" or {1,2;3,4}.
inline std::string ValuesIn(const Calculation& calculation, const Rect& cells) {
  std::string text;
  for (uint64_t i = 0; i < cells.size(); ++i) {
    const Value& value =
        calculation.At(cells.Part(i / cells.columns(), i % cells.columns(), 1, 1).corner());
    absl::StrAppend(&text,
                    i == 0                     ? ""
                    : i % cells.columns() == 0 ? ";"
                                               : ",",
                    value.is_unknown() ? "unknown" : Written(value));
  }
  return cells.is_cell() ? text : absl::StrCat("{", text, "}");
}

inline std::string ValuesIn(const Calculation& calculation, const std::string& address) {
  return ValuesIn(calculation, CellsAt(calculation.book(), address));
}

}  // namespace lastmile::calc
