#include "project/values/store_values.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"

namespace lastmile {
namespace {

NewValue ToNewValue(calc::Place place, const calc::Value& value) {
  NewValue stored = {place.row, place.column};
  if (value.is_number() || value.is_logical()) {
    stored.type = value.is_number() ? Cell::kNumber : Cell::kLogical;
    stored.number = value.number();
  } else if (value.is_text()) {
    stored.type = Cell::kText;
    stored.text = value.text();
  } else if (value.is_error()) {
    // Excel too stores the errors that came with dynamic arrays as #VALUE!.
    stored.type = Cell::kError;
    stored.text =
        calc::TextOf(value.error() > calc::Error::kNA ? calc::Error::kValue : value.error());
  }
  return stored;
}

bool HasValue(const Grid& grid, const Cell* cell, const NewValue& value) {
  if (cell == nullptr) return value.type == Cell::kNoValue;
  return cell->type == value.type && cell->number == value.number &&
         grid.TextOf(*cell) == value.text;
}

class Changes {
 public:
  Changes(const Grid& grid, const calc::Calculation& calculation, bool has_inputs)
      : by_sheet(grid.sheets.size()),
        grid_(grid),
        calculation_(calculation),
        has_inputs_(has_inputs) {}

  void AddFormula(const calc::FormulaCell& formula) {
    const calc::Place place = formula.place();
    if (calculation_.cells().At(place).is_unknown()) {
      const Cell* old = grid_.sheets[place.sheet].At(place.row, place.column);
      const bool is_placeholder =
          grid_.history == Grid::kWritten && old->type == Cell::kNumber && old->number == 0;
      if (!is_placeholder && !has_inputs_) return;
      drops_values |= old->type != Cell::kNoValue;
    }
    const calc::Rect& extent = calculation_.ExtentOf(formula);
    // An input may stand where an unknown spill was.
    const bool is_resized = formula.style == calc::FormulaCell::kDynamic &&
                            extent != formula.cells &&
                            (has_inputs_ || !calculation_.cells().At(place).is_unknown());
    Add(place, is_resized ? &extent : nullptr);
    for (uint64_t i = 1; i < extent.size(); ++i)
      Add(extent.Part(i / extent.columns(), i % extent.columns(), 1, 1).corner());
    if (!extent.Holds(formula.cells)) AddLeftBehind(formula.cells, extent);
  }

  void Add(calc::Place place, const calc::Rect* spill = nullptr, bool is_typed = false) {
    NewValue value = ToNewValue(place, calculation_.cells().At(place));
    value.is_typed = is_typed;
    if (spill != nullptr) {
      value.spill_rows = spill->rows();
      value.spill_columns = spill->columns();
    } else if (HasValue(grid_, grid_.sheets[place.sheet].At(place.row, place.column), value)) {
      return;
    }
    by_sheet[place.sheet].push_back(value);
  }

  // A cell may have been added twice, with the same value. The first stays.
  void Sort() {
    const auto place = [](const NewValue& value) { return std::pair(value.row, value.column); };
    for (std::vector<NewValue>& values : by_sheet) {
      absl::c_stable_sort(
          values, [&](const NewValue& a, const NewValue& b) { return place(a) < place(b); });
      values.erase(
          std::unique(values.begin(), values.end(),
                      [&](const NewValue& a, const NewValue& b) { return place(a) == place(b); }),
          values.end());
    }
  }

  std::vector<std::vector<NewValue>> by_sheet;
  bool drops_values = false;

 private:
  // The cells that an array filled before, and no longer does.
  void AddLeftBehind(const calc::Rect& before, const calc::Rect& now) {
    const auto& columns = grid_.sheets[before.sheet].columns;
    for (auto column = columns.lower_bound(before.left);
         column != columns.end() && column->first <= before.right; ++column) {
      auto cell = absl::c_partition_point(column->second,
                                          [&](const Cell& each) { return each.row < before.top; });
      for (; cell != column->second.end() && cell->row <= before.bottom; ++cell) {
        const calc::Place place = {before.sheet, cell->column, cell->row};
        if (!cell->has_formula() && !now.Holds(calc::Rect::Of(place))) Add(place);
      }
    }
  }

  const Grid& grid_;
  const calc::Calculation& calculation_;
  const bool has_inputs_;
};

absl::Status ReadsBack(const Document& old, const Document& written, const Changes& changes) {
  const auto is_same = [](const Site& a, const Site& b) {
    return a.formula == b.formula && a.count == b.count;
  };
  const auto formulas_of = [](const Document& document) {
    std::vector<const Site*> sites;
    for (const Site& site : document.sites) {
      if (!site.is_text) sites.push_back(&site);
    }
    return sites;
  };
  if (!absl::c_equal(formulas_of(old), formulas_of(written),
                     [&](const Site* a, const Site* b) { return is_same(*a, *b); }))
    return absl::InternalError("its formulas would not read back as they are");
  for (size_t index = 0; index < changes.by_sheet.size(); ++index) {
    const Sheet& sheet = written.grid.sheets[index];
    for (const NewValue& value : changes.by_sheet[index]) {
      if (HasValue(written.grid, sheet.At(value.row, value.column), value)) continue;
      return absl::InternalError(absl::StrCat(
          "the value of ", PlaceOf(sheet.name, value.row, value.column), " would not read back"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string> StoreValues(const OpenFile& file, const calc::Calculation& calculation,
                                        absl::Span<const calc::Place> inputs) {
  const Document& document = file.document();
  Changes changes(document.grid, calculation, !inputs.empty());
  for (const calc::Place place : inputs) changes.Add(place, nullptr, true);
  for (const calc::FormulaCell& formula : calculation.book().formulas) changes.AddFormula(formula);
  changes.Sort();
  if (absl::c_all_of(changes.by_sheet, [](const auto& values) { return values.empty(); }))
    return "";
  LASTMILE_ASSIGN_OR_RETURN(std::string bytes,
                            document.WithValues(changes.by_sheet, changes.drops_values));
  LASTMILE_ASSIGN_OR_RETURN(const OpenFile written, file.Reread(bytes));
  LASTMILE_RETURN_IF_ERROR(ReadsBack(document, written.document(), changes));
  return bytes;
}

}  // namespace lastmile
