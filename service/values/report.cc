#include "service/values/report.h"

#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "calc/cells/range.h"
#include "calc/values/coercion.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

using calc::Place;
using calc::Rect;
using calc::Value;

std::string AddressAt(const calc::Book& book, Place place) {
  return calc::AddressOf(book, Rect::Of(place));
}

// As the screen shows it in that cell.
std::string PartAt(const calc::Book& book, const calc::FormulaCell& cell, Span span) {
  const calc::Fill& fill = book.fills[cell.fill];
  if (span.size() == 0 || span.end > fill.formula.size()) return "";
  return book.show(span.In(fill.formula), fill.origin, cell.place());
}

class Groups {
 public:
  explicit Groups(const calc::Book& book) : book_(book) {}

  void Add(const Value& value) {
    Key key = {value.is_unknown() ? value.text() : calc::TextOf(value.error()), 0, 0};
    if (value.is_error()) {
      const calc::FormulaCell* cell = book_.FormulaAt(value.origin());
      // Errors that were typed go together by their sheet.
      std::get<1>(key) = cell != nullptr ? int64_t{cell->fill} : -1 - value.origin().sheet;
      std::get<2>(key) = value.origin_span().end;
    }
    CalcReport::Group& group =
        groups_.try_emplace(key, CalcReport::Group{value, "", ""}).first->second;
    if (value.origin() < group.value.origin()) group.value = value;
    ++group.cells;
  }

  std::vector<CalcReport::Group> Largest() {
    std::vector<CalcReport::Group> groups;
    for (auto& [key, group] : groups_) {
      group.place = AddressAt(book_, group.value.origin());
      if (const calc::FormulaCell* cell = book_.FormulaAt(group.value.origin()))
        group.part = PartAt(book_, *cell, group.value.origin_span());
      groups.push_back(group);
    }
    absl::c_sort(groups, [](const CalcReport::Group& a, const CalcReport::Group& b) {
      return a.cells != b.cells ? a.cells > b.cells : a.value.origin() < b.value.origin();
    });
    return groups;
  }

 private:
  using Key = std::tuple<absl::string_view, int64_t, uint32_t>;

  const calc::Book& book_;
  std::map<Key, CalcReport::Group> groups_;
};

template <typename Take>
void ForEachFilled(const calc::Calculation& calculation, Take take) {
  for (const calc::FormulaCell& formula : calculation.book().formulas) {
    const Rect& extent = calculation.ExtentOf(formula);
    for (uint64_t i = 0; i < extent.size(); ++i)
      take(extent.Part(i / extent.columns(), i % extent.columns(), 1, 1).corner());
  }
}

std::string DescribeOne(const Value& value) {
  constexpr size_t kLongest = 200;
  if (value.is_unknown()) return "unknown, as " + value.text();
  if (value.is_lambda()) return "a lambda";
  if (value.is_reference()) return "a reference";
  if (value.is_text() && value.text().size() > kLongest)
    return calc::Written(Excerpt(value.text()));
  return value.is_blank() ? "empty" : calc::Written(value);
}

// The corner of a large array stands for it.
std::string Describe(const calc::Calculation& calculation, const Value& value) {
  constexpr uint32_t kMostShown = 10;
  if (value.type() == Value::kAreas) return absl::StrCat(value.array().rows(), " areas");
  const calc::Range range(value, calculation.cells());
  const auto at = [&](uint32_t row, uint32_t column) -> const Value& {
    return range.is_reference() ? calculation.At(range.rect().Part(row, column, 1, 1).corner())
                                : range.At(row, column);
  };
  if (range.size() == 1) return DescribeOne(at(0, 0));
  const uint32_t columns = std::min(range.columns(), kMostShown);
  const uint32_t rows = std::min(range.rows(), std::max(kMostShown / columns, 2U));
  std::string text = "{";
  for (uint32_t row = 0; row < rows; ++row) {
    for (uint32_t column = 0; column < columns; ++column) {
      const Value& item = at(row, column);
      absl::StrAppend(&text,
                      column > 0 ? ","
                      : row > 0  ? ";"
                                 : "",
                      item.is_unknown() ? "unknown" : DescribeOne(item));
    }
    if (columns < range.columns()) text += ",…";
  }
  if (rows == range.rows() && columns == range.columns()) return text + "}";
  return absl::StrCat(text, rows < range.rows() ? ";…} (" : "} (", range.rows(), " by ",
                      range.columns(), ")");
}

}  // namespace

CalcReport Summarize(const calc::Calculation& calculation) {
  Groups errors(calculation.book());
  Groups unknowns(calculation.book());
  size_t filled = 0;
  ForEachFilled(calculation, [&](Place place) {
    const Value& value = calculation.cells().At(place);
    if (value.is_error()) errors.Add(value);
    if (value.is_unknown()) unknowns.Add(value);
    ++filled;
  });
  const size_t formulas = calculation.book().formulas.size();
  return {formulas, filled - formulas, {}, errors.Largest(), unknowns.Largest(), {}};
}

std::vector<CalcReport::Cell> ListCells(const calc::Calculation& calculation,
                                        absl::Span<const Rect> wanted, bool all) {
  std::vector<Place> places;
  for (const Rect& cells : wanted) {
    const size_t first = places.size();
    if (cells.is_cell()) places.push_back(cells.corner());
    for (uint32_t at = cells.left; !cells.is_cell() && at <= cells.right; ++at) {
      const calc::Range column(cells.Part(0, at - cells.left, cells.rows(), 1),
                               calculation.cells());
      column.ForEach([&](const Value&, uint32_t row, uint32_t) {
        places.push_back({cells.sheet, static_cast<uint16_t>(at), cells.top + row});
      });
    }
    std::sort(places.begin() + first, places.end());
  }
  const size_t asked = places.size();
  if (all) ForEachFilled(calculation, [&](Place place) { places.push_back(place); });
  std::sort(places.begin() + asked, places.end());

  std::vector<CalcReport::Cell> cells;
  cells.reserve(places.size());
  for (const Place place : places) {
    const Value& value = calculation.At(place);
    cells.push_back({AddressAt(calculation.book(), place), value});
    if (value.is_error() || value.is_unknown())
      cells.back().origin = AddressAt(calculation.book(), value.origin());
  }
  return cells;
}

std::vector<CalcReport::Part> ExplainCell(calc::Calculation& calculation, Place place) {
  const calc::Book& book = calculation.book();
  const calc::FormulaCell* formula = book.FormulaAt(place);
  std::vector<CalcReport::Part> parts = {
      {AddressAt(book, place), 0, DescribeOne(calculation.At(place))}};
  // A cell that an array fills is explained by that array's formula.
  for (const calc::FormulaCell& other : book.formulas) {
    if (formula == nullptr && calculation.ExtentOf(other).Holds(Rect::Of(place))) formula = &other;
  }
  if (formula == nullptr) return parts;
  std::vector<uint32_t> ends;
  for (const calc::Part& part : calculation.Explain(*formula)) {
    while (!ends.empty() && ends.back() <= part.span.start) ends.pop_back();
    ends.push_back(part.span.end);
    parts.push_back({PartAt(book, *formula, part.span), ends.size(),
                     Describe(calculation, part.value), part.times});
  }
  return parts;
}

}  // namespace lastmile
