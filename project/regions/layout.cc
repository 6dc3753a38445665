#include "project/regions/layout.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/overseer.h"
#include "engine/pack/language.h"

namespace lastmile {

calc::Place Moved(calc::Place place, Way way, int64_t steps) {
  const int64_t step = StepOf(place, way) + steps;
  if (!place.exists() || step < 1 ||
      step > (way == Way::kDown ? Area::kLastRow : Area::kLastColumn))
    return {};
  if (way == Way::kDown) return {place.sheet, place.column, static_cast<uint32_t>(step)};
  return {place.sheet, static_cast<uint16_t>(step), place.row};
}

Layout::Layout(const Project& project, calc::Calculation* calculation)
    : book_(project.book()),
      calculation_(calculation),
      setting_(project.language(), request_, {},
               project.language().FindForm(book_.dialect.usual_form).value_or(0)),
      columns_(book_.grid.sheets.size()),
      sheets_(book_.sites.size()),
      patterns_(book_.sites.size()) {
  for (size_t sheet = 0; sheet < columns_.size(); ++sheet) {
    for (const auto& [column, cells] : book_.grid.sheets[sheet].columns) {
      columns_[sheet].resize(column + 1);
      columns_[sheet][column] = &cells;
      for (const Cell& cell : cells) {
        if (cell.has_formula()) sheets_[cell.site] = sheet;
      }
    }
  }
}

const Cell* Layout::At(calc::Place place) const {
  if (!place.exists() || place.column >= columns_[place.sheet].size()) return nullptr;
  const std::vector<Cell>* cells = columns_[place.sheet][place.column];
  if (cells == nullptr || cells->empty() || place.row > cells->back().row) return nullptr;
  // Most columns have no gaps below their headings.
  if (const size_t from_end = cells->back().row - place.row;
      from_end < cells->size() && cells->rbegin()[from_end].row == place.row)
    return &cells->rbegin()[from_end];
  return book_.grid.sheets[place.sheet].At(place.row, place.column);
}

void Layout::ForEachFormula(absl::FunctionRef<void(calc::Place, const Cell&)> take) const {
  for (size_t sheet = 0; sheet < columns_.size(); ++sheet) {
    for (const auto& [column, cells] : book_.grid.sheets[sheet].columns) {
      for (const Cell& cell : cells) {
        // A damaged file may have a cell twice.
        if (cell.has_formula() && At(PlaceOf(sheet, cell)) == &cell)
          take(PlaceOf(sheet, cell), cell);
      }
    }
  }
}

const Pattern* Layout::PatternOf(const Cell* cell) {
  if (cell == nullptr || !cell->has_formula()) return nullptr;
  std::optional<std::unique_ptr<Pattern>>& known = patterns_[cell->site];
  if (known) return known->get();
  const Site& site = book_.sites[cell->site];
  std::optional<Pattern> pattern;
  if (site.formula.size() <= book_.dialect.longest_formula && !Oversight::Halted()) {
    pattern = Pattern::Of(
        Formula(setting_, site.formula), book_.grid,
        {sheets_[cell->site], static_cast<uint16_t>(site.origin.column), site.origin.row});
  }
  return known.emplace(pattern ? std::make_unique<Pattern>(*std::move(pattern)) : nullptr).get();
}

bool Layout::Agrees(const Cell* model, calc::Place place) {
  const Cell* cell = At(place);
  if (model == nullptr || cell == nullptr || !model->has_formula() || !cell->has_formula())
    return false;
  if (model->site == cell->site) return true;
  const Pattern* expected = PatternOf(model);
  const Pattern* own = PatternOf(cell);
  if (expected == nullptr || own == nullptr) return false;
  if (expected->is_opaque || own->is_opaque) return expected->skeleton == own->skeleton;
  return expected->MeaningAt(place) == own->MeaningAt(place);
}

Layout::Content Layout::ContentAt(calc::Place place) const {
  if (!place.exists()) return kEmpty;
  const Cell* cell = At(place);
  if (calculation_ != nullptr && (cell == nullptr || cell->has_formula())) {
    const calc::Value& value = calculation_->cells().At(place);
    if (value.is_text()) return absl::StripAsciiWhitespace(value.text()).empty() ? kOther : kText;
    if (!value.is_unknown())
      return value.is_blank() ? kEmpty : value.is_logical() ? kOther : kNumber;
  }
  if (cell == nullptr) return kEmpty;
  if (cell->type == Cell::kText) {
    const bool is_blank = absl::StripAsciiWhitespace(book_.grid.TextOf(*cell)).empty();
    return !is_blank ? kText : cell->has_formula() ? kOther : kEmpty;
  }
  return cell->type == Cell::kLogical ? kOther : kNumber;
}

std::optional<double> Layout::NumberAt(calc::Place place) const {
  const Cell* cell = At(place);
  if (cell == nullptr) return std::nullopt;
  if (calculation_ != nullptr && calculation_->cells().At(place).is_number())
    return calculation_->cells().At(place).number();
  return cell->type == Cell::kNumber ? std::optional(cell->number) : std::nullopt;
}

std::optional<double> Layout::Try(const Cell& model, calc::Place place) {
  if (calculation_ == nullptr) return std::nullopt;
  const calc::FormulaCell cell = {calc::Rect::Of(place), model.site};
  const calc::Draft draft =
      calculation_->Prepare(calculation_->book().fills[model.site], cell.cells, cell.style);
  const calc::Value value = calculation_->Try(draft, cell).value;
  return value.is_number() ? std::optional(value.number()) : std::nullopt;
}

}  // namespace lastmile
