// Whatever is typed into cells is calculated inside its budget, each formula gets a value, and
// its causes can be sought.
#include <cstdlib>

#include "absl/strings/str_split.h"
#include "audit/causes.h"
#include "engine/text/unicode.h"
#include "tests/calc/support.h"

// Each line is a cell of a block that is two wide. The formulas are dynamic, and then old-style.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lastmile::calc;
  const std::string text(data, data + size);
  if (!lastmile::IsUtf8(text)) return 0;
  std::vector<Entry> entries;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    const auto index = static_cast<uint32_t>(entries.size());
    entries.push_back(
        {lastmile::Corner{1 + index % 2 * 2, 1 + index / 2 * 3}.Text(), std::string(line)});
  }
  Options options = AtNoon();
  options.steps_for_formula = 100'000;
  for (const FormulaCell::Style style : {FormulaCell::kDynamic, FormulaCell::kPlain}) {
    Book book = Typed(entries);
    for (FormulaCell& cell : book.formulas) cell.style = style;
    book.names = {{"Last", entries.back().text}};
    Calculation calculation(lastmile::Pack("excel"), std::move(book), options);
    for (const FormulaCell& cell : calculation.book().formulas) {
      const Value& value = calculation.At(cell.place());
      if (value.is_blank() || value.is_reference() || value.type() > Value::kUnknown) std::abort();
      calculation.Explain(cell);
    }
    lastmile::audit::FindCauses(calculation);
  }
  return 0;
}
