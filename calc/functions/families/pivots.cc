// GROUPBY and PIVOTBY, with one function and grand totals. Their other layouts are unknown.
#include "absl/algorithm/container.h"
#include "calc/functions/families/families.h"
#include "calc/functions/ordering.h"
#include "calc/functions/search.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

Value OtherLayout() { return Value::Unknown(why::kPivotLayout); }

// The groups along one side of the result.
struct Side {
  struct Group {
    std::vector<Value> labels;
    std::vector<uint32_t> rows;  // In their order.
    bool is_total = false;
  };

  // `totals` is 1 for a total at the end, -1 for one at the start, or 0. `sort` counts the fields
  // from 1, and is negative for a falling order.
  Side(Call& call, const Range& fields, const std::vector<bool>& taken, int totals, int sort) {
    Group total = {std::vector<Value>(fields.columns(), ""), {}, true};
    total.labels[0] = "Total";
    for (std::vector<uint32_t>& rows : GroupRows(call, fields)) {
      std::erase_if(rows, [&](uint32_t row) { return !taken[row]; });
      if (rows.empty()) continue;
      Group& group = groups.emplace_back(Group{{}, std::move(rows)});
      for (uint32_t column = 0; column < fields.columns(); ++column)
        group.labels.push_back(fields.At(group.rows[0], column));
    }
    absl::c_stable_sort(groups, [&](const Group& a, const Group& b) {
      for (size_t i = 0; i < a.labels.size(); ++i) {
        const int order = CompareKeys(a.labels[i], b.labels[i]);
        const bool falls =
            -sort == static_cast<int>(i) + 1 && !a.labels[i].is_blank() && !b.labels[i].is_blank();
        if (order != 0) return (order < 0) != falls;
      }
      return false;
    });
    for (uint32_t row = 0; row < taken.size(); ++row) {
      if (taken[row]) total.rows.push_back(row);
    }
    all = total.rows;
    if (totals != 0) groups.insert(totals > 0 ? groups.end() : groups.begin(), std::move(total));
  }

  std::vector<Group> groups;
  std::vector<uint32_t> all;
};

// What both functions make of their arguments.
class Source {
 public:
  // The fields come first, then the values, the function, and whether there are headings.
  Source(Call& call, size_t values, size_t filter) : call_(call), function(call[values + 1]) {
    const Range whole = call.RangeAt(values);
    const Value& mode = call[values + 2];
    has_headings = mode.is_omitted()
                       ? whole.rows() > 1 && whole.At(0).is_text() && whole.At(1).is_number()
                       : mode.number() == 1 || mode.number() == 3;
    shows_headings = mode.number() == 3;
    for (size_t i = 0; i < values; ++i) {
      if (call.RangeAt(i).rows() != whole.rows()) failure = Error::kValue;
    }
    const Range tests = call.RangeAt(filter);
    if (call.Has(filter) && (tests.rows() != whole.rows() || tests.columns() != 1))
      failure = Error::kValue;
    if (!function.is_lambda() || mode.number() == 2) failure = OtherLayout();
    if (mode.number() < 0 || mode.number() > 3 || whole.rows() == (has_headings ? 1U : 0U))
      failure = Error::kValue;
    for (uint32_t row = has_headings ? 1 : 0; failure.is_blank() && row < whole.rows(); ++row) {
      const Value test = call.Has(filter) ? ToLogical(tests.At(row)) : true;
      if (test.is_error()) failure = Error::kValue;
      taken.push_back(test.is_logical() && test.number() != 0);
    }
    if (failure.is_blank() && absl::c_count(taken, true) == 0) failure = OtherLayout();
  }

  Range Body(size_t argument) const {
    const Range range = call_.RangeAt(argument);
    return has_headings ? range.Part(1, 0, range.rows() - 1, range.columns()) : range;
  }

 private:
  Call& call_;

 public:
  const Value function;
  bool has_headings = false;
  bool shows_headings = false;
  std::vector<bool> taken;
  Value failure;
};

Value Pick(const Range& column, const std::vector<uint32_t>& rows) {
  std::vector<Value> values;
  values.reserve(rows.size());
  for (const uint32_t row : rows) values.push_back(column.At(row));
  return ColumnOf(std::move(values));
}

// A result whose cells are labels, but for those that the function gives.
class Layout {
 public:
  void Add(const Value& label) { items_.push_back(label); }
  // A function of two arguments, such as PERCENTOF, also gets `all`.
  void AddCall(Value some, const Value& all) {
    calls_.push_back({items_.size(), std::move(some), all});
    items_.emplace_back();
  }

  // With `sort`, the rows from `first` up to `last` are put in the order of that column.
  Value Start(Call& call, const Value& function, size_t columns, int sort = 0, size_t first = 0,
              size_t last = 0) && {
    const auto self = std::make_shared<Layout>(std::move(*this));
    const auto next = [=](size_t index, const Value&, std::vector<Value>* arguments) {
      arguments->insert(arguments->end(), {function, self->calls_[index].some});
      if (function.As<Lambda>().least > 1) arguments->push_back(self->calls_[index].all);
    };
    const auto finish = [=](Call& last_call, const std::vector<Value>& results) -> Value {
      for (size_t i = 0; i < results.size(); ++i) {
        const Range result = last_call.RangeOf(results[i]);
        if (result.size() > 1) return Error::kCalc;
        self->items_[self->calls_[i].item] = result.At(0);
      }
      const size_t count = self->items_.size() / columns;
      Value whole = ArrayOf(count, columns, std::move(self->items_));
      if (sort == 0) return whole;
      const Range range = last_call.RangeOf(whole);
      const std::vector<uint32_t> sorted = SortedRows(
          last_call, {{range.Part(first, std::abs(sort) - 1, last - first, 1), sort > 0 ? 1 : -1}});
      std::vector<uint32_t> rows(count);
      absl::c_iota(rows, 0);
      for (size_t i = 0; i < sorted.size(); ++i) rows[first + i] = first + sorted[i];
      return PickRows(last_call, range, rows, false);
    };
    call.loop = Loop{self->calls_.size(), next, finish};
    return {};
  }

 private:
  struct Pending {
    size_t item;
    Value some;
    Value all;
  };

  std::vector<Value> items_;
  std::vector<Pending> calls_;
};

// Nothing unless it is a whole number no further from 0 than `most`.
std::optional<int> OptionAt(const Call& call, size_t argument, int usual, double most) {
  const Range given = call.RangeAt(argument);
  if (!call.Has(argument)) return usual;
  if (given.size() > 1 || !given.At(0).is_number() || std::abs(given.At(0).number()) > most)
    return std::nullopt;
  return static_cast<int>(given.At(0).number());
}

Value GroupBy(Call& call) {
  const Source source(call, 1, 6);
  if (!source.failure.is_blank()) return source.failure;
  const Range fields = source.Body(0);
  const Range values = source.Body(1);
  const uint32_t columns = fields.columns() + values.columns();
  const std::optional<int> totals = OptionAt(call, 4, 1, 1);
  const std::optional<int> sort =
      OptionAt(call, 5, 1, fields.columns() == 1 ? columns : fields.columns());
  if (!totals || !sort || *sort == 0 || call[7].number() != 0) return OtherLayout();
  if (!call.Affords(4 * static_cast<double>(values.size()))) return {};

  const Side side(call, fields, source.taken, *totals, *sort);
  if (call.is_stopped()) return {};
  Layout layout;
  for (uint32_t i = 0; source.shows_headings && i < columns; ++i)
    layout.Add(i < fields.columns() ? call.RangeAt(0).At(0, i)
                                    : call.RangeAt(1).At(0, i - fields.columns()));
  std::vector<Value> all;
  for (uint32_t i = 0; i < values.columns(); ++i) all.push_back(Pick(values.Column(i), side.all));
  for (const Side::Group& group : side.groups) {
    for (const Value& label : group.labels) layout.Add(label);
    for (uint32_t i = 0; i < values.columns(); ++i)
      layout.AddCall(Pick(values.Column(i), group.rows), all[i]);
  }
  const size_t first = (source.shows_headings ? 1 : 0) + (*totals < 0 ? 1 : 0);
  const bool sorts_values = std::cmp_greater(std::abs(*sort), fields.columns());
  return std::move(layout).Start(call, source.function, columns, sorts_values ? *sort : 0, first,
                                 first + side.groups.size() - std::abs(*totals));
}

Value PivotBy(Call& call) {
  const Source source(call, 2, 9);
  if (!source.failure.is_blank()) return source.failure;
  const Range fields = source.Body(0);
  const Range values = source.Body(2);
  const std::optional<int> options[] = {OptionAt(call, 5, 1, 1),
                                        OptionAt(call, 6, 1, fields.columns()),
                                        OptionAt(call, 7, 1, 1), OptionAt(call, 8, 1, 1)};
  if (absl::c_count(options, std::nullopt) > 0 || source.shows_headings ||
      source.Body(1).columns() > 1 || values.columns() > 1 || call[10].number() != 0)
    return OtherLayout();
  const Side down(call, fields, source.taken, options[0].value_or(0), options[1].value_or(0));
  const Side across(call, source.Body(1), source.taken, options[2].value_or(0),
                    options[3].value_or(0));
  const auto sides = static_cast<double>(down.groups.size() + across.groups.size());
  if (call.is_stopped() ||
      !call.Affords(8.0 * values.rows() +
                    4 * static_cast<double>(down.groups.size() * across.groups.size())) ||
      !call.Spend(2 * sides * values.rows()))
    return {};

  Layout layout;
  std::vector<Value> of_columns;
  for (uint32_t i = 0; i < fields.columns(); ++i) layout.Add("");
  for (const Side::Group& column : across.groups) {
    layout.Add(column.labels[0]);
    of_columns.push_back(Pick(values, column.rows));
  }
  for (const Side::Group& row : down.groups) {
    for (const Value& label : row.labels) layout.Add(label);
    for (size_t i = 0; i < across.groups.size(); ++i) {
      std::vector<uint32_t> both;
      absl::c_set_intersection(row.rows, across.groups[i].rows, std::back_inserter(both));
      both.empty() ? layout.Add("") : layout.AddCall(Pick(values, both), of_columns[i]);
    }
  }
  return std::move(layout).Start(call, source.function, fields.columns() + across.groups.size());
}

}  // namespace

Functions Pivots() {
  return {
      {"GROUPBY", "wwfowwwo", [](Call& call) { return GroupBy(call); }},
      {"PIVOTBY", "wwwfowwwwwo", [](Call& call) { return PivotBy(call); }},
  };
}

}  // namespace lastmile::calc
