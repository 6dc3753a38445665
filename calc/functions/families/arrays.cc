// Functions that make, pick from or reshape an array.
#include "absl/algorithm/container.h"
#include "calc/functions/families/families.h"
#include "calc/functions/ordering.h"
#include "calc/functions/samples.h"
#include "calc/values/coercion.h"

namespace lastmile::calc {
namespace {

Value Filter(Call& call, const Range& given, const Range& tests) {
  const bool is_across = tests.rows() == 1 && tests.columns() == given.columns() &&
                         (tests.columns() > 1 || given.rows() > 1);
  const Range range = given.Turned(is_across);
  const Range line = tests.Turned(is_across);
  if (line.columns() != 1 || line.rows() != range.rows()) return Error::kValue;
  std::vector<uint32_t> rows;
  const uint32_t held = line.HeldRows();
  for (uint32_t row = 0; row < line.rows(); ++row) {
    Value test = ToLogical(line.At(row));
    if (test.is_error()) return test;
    if (test.number() == 0 && row >= held) break;
    if (test.number() != 0) rows.push_back(row);
  }
  return rows.empty() && call.Has(2) ? call[2] : PickRows(call, range, rows, is_across);
}

std::optional<int> OrderOf(const Call& call, const Value& given) {
  const Value order = given.is_omitted() ? 1 : ToNumber(given, call.calendar);
  if (!order.is_number() || std::abs(std::trunc(order.number())) != 1) return std::nullopt;
  return static_cast<int>(order.number());
}

Value Sort(Call& call, const Range& given, const Range& indexes, const Range& orders,
           bool is_across) {
  const Range range = given.Turned(is_across);
  std::vector<SortKey> keys;
  if (orders.size() != 1 && orders.size() != indexes.size()) return Error::kValue;
  for (uint64_t i = 0; i < indexes.size(); ++i) {
    Value index = indexes[i].is_omitted() ? 1 : ToNumber(indexes[i], call.calendar);
    const std::optional<int> order = OrderOf(call, orders[orders.size() == 1 ? 0 : i]);
    if (index.is_error()) return index;
    if (!order || index.number() < 1 || index.number() >= range.columns() + 1) return Error::kValue;
    keys.push_back({range.Column(static_cast<uint32_t>(index.number()) - 1), *order});
  }
  return PickRows(call, range, SortedRows(call, keys), is_across);
}

Value SortBy(Call& call, const Range& given, const Range& first) {
  const bool is_across = first.columns() > 1;
  const Range range = given.Turned(is_across);
  std::vector<SortKey> keys;
  for (size_t i = 1; i < call.size(); i += 2) {
    const Range column = call.RangeAt(i).Turned(is_across);
    const std::optional<int> order = OrderOf(call, call[i + 1]);
    if (!order || column.columns() != 1 || column.rows() != range.rows()) return Error::kValue;
    keys.push_back({column, *order});
  }
  return PickRows(call, range, SortedRows(call, keys), is_across);
}

Value Unique(Call& call, const Range& given, bool is_across, bool only_once) {
  const Range whole = given.Turned(is_across);
  // Two of the rows that are all alike tell as much as a million.
  const Range range =
      whole.Part(0, 0, std::min(whole.HeldRows() + 1, whole.rows()), whole.columns());
  std::vector<uint32_t> rows;
  for (const std::vector<uint32_t>& group : GroupRows(call, range)) {
    if (!only_once || group.size() == 1) rows.push_back(group[0]);
  }
  return PickRows(call, range, rows, is_across);
}

Value Choose(Call& call, const Range& given, bool is_across) {
  const Range range = given.Turned(is_across);
  std::vector<uint32_t> rows;
  for (size_t i = 1; i < call.size(); ++i) {
    const Range indexes = call.RangeAt(i);
    if (!indexes.is_line()) return Error::kValue;
    for (uint64_t at = 0; at < indexes.size(); ++at) {
      Value number = ToNumber(indexes[at], call.calendar);
      if (number.is_error()) return number;
      const double index = std::trunc(number.number());
      if (index == 0 || std::abs(index) > range.rows()) return Error::kValue;
      rows.push_back(static_cast<uint32_t>(index > 0 ? index - 1 : range.rows() + index));
    }
  }
  return PickRows(call, range, rows, is_across);
}

// Cells stay a reference, so that COUNTIF can take them.
Value TakeOrDrop(Call& call, const Range& range, Maybe rows, Maybe columns, bool takes) {
  const auto side = [&](Maybe given, uint32_t size) -> std::pair<uint32_t, uint32_t> {
    if (!given) return {0, size};
    const auto count = static_cast<uint32_t>(std::min<double>(std::abs(*given), size));
    if (takes) return {*given < 0 ? size - count : 0, count};
    return {*given < 0 ? 0 : count, size - count};
  };
  const auto [top, height] = side(rows, range.rows());
  const auto [left, width] = side(columns, range.columns());
  if (height == 0 || width == 0) return Error::kCalc;
  if (!range.is_reference() && !call.Affords(static_cast<double>(height) * width)) return {};
  return range.Part(top, left, height, width).AsArgument();
}

Value Stack(Call& call, bool is_across) {
  std::vector<Range> ranges;
  for (const Value& argument : call.arguments) {
    ForEachArea(call, argument,
                [&](const Range& range) { ranges.push_back(range.Turned(is_across)); });
  }
  std::vector<double> ends;
  double width = 0;
  double held = 0;
  for (const Range& range : ranges) {
    ends.push_back((ends.empty() ? 0 : ends.back()) + range.rows());
    width = std::max<double>(width, range.columns());
    if (is_across) held = std::max<double>(held, range.Turned().HeldRows() + 1);
  }
  const auto item = [&](uint32_t row, uint32_t column) {
    if (is_across) std::swap(row, column);
    const size_t index = absl::c_upper_bound(ends, row) - ends.begin();
    const Range& range = ranges[index];
    const auto own_row = static_cast<uint32_t>(row - (ends[index] - range.rows()));
    return column < range.columns() ? range.At(own_row, column) : Error::kNA;
  };
  const bool are_even =
      absl::c_all_of(ranges, [&](const Range& range) { return range.columns() == width; });
  return is_across ? call.Make(width, ends.back(), item, are_even ? held : width)
                   : call.Make(ends.back(), width, item);
}

Value Flatten(Call& call, double ignored, bool by_column, Value (*shape)(std::vector<Value>)) {
  if (ignored < 0 || ignored >= 4) return Error::kValue;
  const bool skips_blanks = (static_cast<int>(ignored) & 1) != 0;
  std::vector<Value> items;
  const auto add = [&](const Value& value, uint32_t, uint32_t) {
    if (!value.is_error() || ignored < 2) items.push_back(value);
  };
  ForEachArea(call, call[0], [&](const Range& area) {
    const Range range = area.Turned(by_column);
    if (!call.Affords(
            static_cast<double>(items.size() + (skips_blanks ? range.CountHeld() : range.size()))))
      return;
    if (skips_blanks) return range.ForEach(add);
    for (uint64_t i = 0; i < range.size(); ++i) add(range[i], 0, 0);
  });
  return shape(std::move(items));
}

Value Wrap(Call& call, const Range& line, double given, bool into_columns) {
  if (!line.is_line()) return Error::kValue;
  if (given < 1) return Error::kNum;
  const double length = std::trunc(given);
  const double count = std::ceil(static_cast<double>(line.size()) / length);
  return call.Make(into_columns ? length : count, into_columns ? count : length,
                   [&](uint32_t row, uint32_t column) {
                     const auto index = static_cast<uint64_t>(into_columns ? column * length + row
                                                                           : row * length + column);
                     return index < line.size() ? line[index] : call.Has(2) ? call[2] : Error::kNA;
                   });
}

Value Expand(Call& call, const Range& range, Maybe given_rows, Maybe given_columns) {
  const double rows = std::trunc(given_rows.value_or(range.rows()));
  const double columns = std::trunc(given_columns.value_or(range.columns()));
  if (rows < range.rows() || columns < range.columns()) return Error::kValue;
  return call.Make(rows, columns, [&](uint32_t row, uint32_t column) {
    return row < range.rows() && column < range.columns() ? range.At(row, column)
           : call.Has(3)                                  ? call[3]
                                                          : Error::kNA;
  });
}

Value Sequence(Call& call, Maybe given_rows, Maybe given_columns, Maybe start, Maybe step) {
  const double rows = std::trunc(given_rows.value_or(1));
  const double columns = std::trunc(given_columns.value_or(1));
  if (rows < 0 || columns < 0 || std::max(rows, columns) > Area::kLastRow) return Error::kValue;
  return call.Make(rows, columns, [&](uint32_t row, uint32_t column) {
    return start.value_or(1) + (row * columns + column) * step.value_or(1);
  });
}

}  // namespace

Functions Arrays() {
  return {
      {"FILTER", "kwr",
       [](Call& call, const Range& range, const Range& tests) {
         return Filter(call, range, tests);
       }},
      {"SORT", "wwwb",
       [](Call& call, const Range& range, const Range& indexes, const Range& orders,
          bool is_across) { return Sort(call, range, indexes, orders, is_across); }},
      {"SORTBY", "w(wo)",
       [](Call& call, const Range& range, const Range& first) {
         return SortBy(call, range, first);
       }},
      {"UNIQUE", "wb",
       [](Call& call, const Range& range, bool is_across, bool only_once) {
         return Unique(call, range, is_across, only_once);
       }},
      {"SEQUENCE", "o",
       [](Call& call, Maybe rows, Maybe columns, Maybe start, Maybe step) {
         return Sequence(call, rows, columns, start, step);
       }},
      {"TRANSPOSE", "w",
       [](Call& call, const Range& range) {
         return range.size() == 1 ? range.At(0) : call.Copy(range.Turned());
       }},
      {"CHOOSEROWS", "kw",
       [](Call& call, const Range& range) { return Choose(call, range, false); }},
      {"CHOOSECOLS", "kw",
       [](Call& call, const Range& range) { return Choose(call, range, true); }},
      {"TAKE", "lo",
       [](Call& call, const Range& range, Maybe rows, Maybe columns) {
         return TakeOrDrop(call, range, rows, columns, true);
       }},
      {"DROP", "lo",
       [](Call& call, const Range& range, Maybe rows, Maybe columns) {
         return TakeOrDrop(call, range, rows, columns, false);
       }},
      {"VSTACK", "u", [](Call& call) { return Stack(call, false); }},
      {"HSTACK", "u", [](Call& call) { return Stack(call, true); }},
      {"TOCOL", "unb",
       [](Call& call, const Value&, double ignored, bool by_column) {
         return Flatten(call, ignored, by_column, ColumnOf);
       }},
      {"TOROW", "unb",
       [](Call& call, const Value&, double ignored, bool by_column) {
         return Flatten(call, ignored, by_column, RowOf);
       }},
      {"WRAPROWS", "wnx",
       [](Call& call, const Range& line, double length) {
         return Wrap(call, line, length, false);
       }},
      {"WRAPCOLS", "wnx",
       [](Call& call, const Range& line, double length) { return Wrap(call, line, length, true); }},
      {"EXPAND", "woox",
       [](Call& call, const Range& range, Maybe rows, Maybe columns) {
         return Expand(call, range, rows, columns);
       }},
  };
}

}  // namespace lastmile::calc
