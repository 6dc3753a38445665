#include "project/values/book_of.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "calc/values/dates.h"
#include "calc/values/why_unknown.h"
#include "engine/overseer.h"
#include "engine/stored_formula.h"

namespace lastmile {
namespace {

bool LiesOnSheet(const Area& area) {
  return calc::IsOnSheet(area) && area.first.row != 0 && area.first.column != 0;
}

class BookMaker {
 public:
  explicit BookMaker(const Document& document) : document_(document), texts_(grid_.texts.size()) {}

  calc::Book Make() && {
    book_.tabs = grid_.tabs;
    book_.from_1904 = grid_.from_1904;
    for (const Site& site : document_.sites) {
      const calc::Place origin = {0, static_cast<uint16_t>(site.origin.column), site.origin.row};
      book_.fills.push_back({site.formula, origin});
      if (grid_.rounds_as_shown) book_.fills.back().obstacle = Say(calc::why::kPrecision);
    }
    book_.fills.push_back({"", {}, Say(calc::why::kDataTable)});
    is_as_excel_left_it_ = grid_.history == Grid::kExcel && !grid_.may_be_stale;
    for (const Sheet& sheet : grid_.sheets) AddSheet(sheet);
    if (!is_as_excel_left_it_) book_.excels_values = {};
    AddNames();
    return std::move(book_);
  }

 private:
  // Cells with one text share it.
  calc::Value ValueOf(const Cell& cell) {
    if (cell.kind == Cell::kStandIn || cell.type != Cell::kText) return StoredValueOf(grid_, cell);
    if (texts_[cell.text].is_blank()) texts_[cell.text] = StoredValueOf(grid_, cell);
    return texts_[cell.text];
  }

  void AddSheet(const Sheet& sheet) {
    const auto index = static_cast<uint16_t>(book_.sheets.size());
    calc::Book::Sheet& own =
        book_.sheets.emplace_back(calc::Book::Sheet{sheet.name, sheet.tab, sheet.hidden_rows});
    absl::c_sort(own.hidden_rows);
    own.is_filtered = sheet.filter && sheet.filter->is_in_use;
    for (const Area& area : sheet.merged) {
      if (LiesOnSheet(area)) own.merged.push_back(calc::Rect::Of(index, area));
    }
    for (const SheetTable& table : sheet.tables) {
      own.is_filtered |= table.filter && table.filter->is_in_use;
      if (!table.area || !LiesOnSheet(*table.area)) continue;
      book_.tables.push_back({table.name,
                              calc::Rect::Of(index, *table.area),
                              {},
                              table.has_headings,
                              table.has_totals});
      for (const SheetTable::Column& column : table.columns)
        book_.tables.back().columns.push_back(column.name);
    }
    AddCells(sheet, index);
  }

  void AddCells(const Sheet& sheet, uint16_t index) {
    absl::flat_hash_map<std::pair<uint32_t, uint32_t>, const ArrayFormula*> arrays;
    // By column, the first and last rows that arrays have filled. Those values are no inputs.
    absl::flat_hash_map<uint32_t, std::vector<std::pair<uint32_t, uint32_t>>> filled;
    for (const ArrayFormula& array : sheet.arrays) {
      if (!LiesOnSheet(array.cells)) continue;
      const calc::Rect cells = calc::Rect::Of(index, array.cells);
      arrays[{cells.left, cells.top}] = &array;
      for (auto column = sheet.columns.lower_bound(cells.left);
           !cells.is_cell() && column != sheet.columns.end() && column->first <= cells.right;
           ++column)
        filled[column->first].emplace_back(cells.top, cells.bottom);
    }

    for (const auto& [column, cells] : sheet.columns) {
      if (Oversight::Halted()) return;
      auto& spans = filled[column];
      absl::c_sort(spans, std::greater());
      uint32_t filled_to = 0;
      for (const Cell& cell : cells) {
        const bool is_repeated = &cell != &cells.back() && (&cell)[1].row == cell.row;
        if (is_repeated || !LiesOnSheet({{column, cell.row}, {column, cell.row}})) continue;
        for (; !spans.empty() && spans.back().first <= cell.row; spans.pop_back())
          filled_to = std::max(filled_to, spans.back().second);
        const calc::Place place = {index, cell.column, cell.row};
        const auto array = arrays.find(std::pair(column, cell.row));
        if (cell.has_formula() || array != arrays.end()) {
          AddFormula(sheet, cell, place, array == arrays.end() ? nullptr : array->second);
        } else if (cell.row > filled_to) {
          calc::Value value = ValueOf(cell);
          value.BeginAt(place, {});
          book_.constants.Put(place, std::move(value));
        }
      }
    }
  }

  // A blank if some cell has no value.
  calc::Value ValuesIn(const Sheet& sheet, const calc::Rect& cells) {
    std::vector<calc::Value> values;
    for (uint64_t i = 0; i < cells.size(); ++i) {
      const Cell* cell =
          sheet.At(cells.top + i / cells.columns(), cells.left + i % cells.columns());
      if (cell == nullptr || cell->type == Cell::kNoValue) return {};
      values.push_back(ValueOf(*cell));
    }
    return calc::ArrayOf(cells.rows(), cells.columns(), std::move(values));
  }

  void AddFormula(const Sheet& sheet, const Cell& cell, calc::Place place,
                  const ArrayFormula* array) {
    calc::FormulaCell formula = {calc::Rect::Of(place), cell.site};
    if (!cell.has_formula()) formula.fill = book_.fills.size() - 1;
    if (array != nullptr) {
      formula.cells = calc::Rect::Of(place.sheet, array->cells);
      formula.style = array->is_dynamic ? calc::FormulaCell::kDynamic : calc::FormulaCell::kArray;
    }
    book_.fills[formula.fill].origin.sheet = place.sheet;
    book_.formulas.push_back(formula);
    is_as_excel_left_it_ &= cell.type != Cell::kNoValue;
    if (!is_as_excel_left_it_) return;
    book_.excels_values.push_back(formula.cells.is_cell() ? ValueOf(cell)
                                                          : ValuesIn(sheet, formula.cells));
  }

  void AddNames() {
    const std::vector<Symbol>& symbols = document_.names.symbols;
    for (const Symbol& symbol : symbols) {
      if (symbol.kind != Symbol::kVariable) continue;
      if (!symbol.owner) {
        book_.names.push_back({symbol.name, symbol.refers_to});
      } else if (symbols[*symbol.owner].kind == Symbol::kSheet) {
        if (const auto sheet = book_.FindSheet(symbols[*symbol.owner].name))
          book_.names.push_back({symbol.name, symbol.refers_to, sheet});
      }
    }
  }

  const Document& document_;
  const Grid& grid_ = document_.grid;
  calc::Book book_;
  std::vector<calc::Value> texts_;  // Made once, for all the cells that share one.
  bool is_as_excel_left_it_ = false;
};

}  // namespace

calc::Value StoredValueOf(const Grid& grid, const Cell& cell) {
  if (cell.kind == Cell::kStandIn) return calc::Value::Unknown(calc::why::kRichValue);
  switch (cell.type) {
    case Cell::kNumber:
      return cell.number;
    case Cell::kLogical:
      return cell.number != 0;
    case Cell::kText:
      if (calc::Value text = std::string(grid.TextOf(cell)); text.is_text()) return text;
      return calc::Value::Unknown(calc::why::kLongText);
    case Cell::kError:
      return calc::WrittenError(grid.TextOf(cell));
    case Cell::kIsoDate:
      if (const auto serial = calc::Calendar{grid.from_1904}.ParseIso(grid.TextOf(cell)))
        return *serial;
      return calc::Value::Unknown(calc::why::kBadDate);
    case Cell::kNoValue:
      break;
  }
  return {};
}

absl::StatusOr<calc::Book> BookOf(const Document& document, const Language& language) {
  if (document.grid.sheets.empty()) return absl::InvalidArgumentError("it has no sheet with cells");
  if (document.grid.sheets.size() > calc::Book::kMostSheets)
    return absl::InvalidArgumentError("it has more than 10,000 sheets");
  calc::Book book = BookMaker(document).Make();
  book.show = [&language](absl::string_view part, calc::Place origin, calc::Place place) {
    const Offset by = {int64_t{place.row} - origin.row, int64_t{place.column} - origin.column};
    Request request;
    request.formula = Shifted(part, by).value_or(std::string(part));
    request.form = "stored";
    if (request.formula.size() > kMaxFormulaBytes) return request.formula;
    return ApplyEdits(request.formula, ScreenEditsOf(language, request));
  };
  return book;
}

}  // namespace lastmile
