#include "calc/functions/samples.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "calc/functions/library.h"
#include "calc/values/coercion.h"

namespace lastmile::calc {
namespace {

void TallyRange(Call& call, const Range& range, Tally* tally) {
  if (!call.Spend(static_cast<double>(range.CountHeld()))) return;
  range.ForEach([&](const Value& value, uint32_t, uint32_t) { tally->Add(value); });
}

void TallyWithMemo(Call& call, const Range& given, Tally* all) {
  const Range range = given.Upright();
  if (!range.is_reference() || range.rows() < Memos::kLeastSize)
    return TallyRange(call, range, all);
  all->Add(CarryOn(call, range, "", [&](uint32_t first, Tally* tally) {
    TallyRange(call, range.From(first), tally);
  }));
}

}  // namespace

Tally CarryOn(Call& call, const Range& range, absl::string_view key,
              absl::FunctionRef<void(uint32_t first, Tally* tally)> add) {
  Memos::Total own;
  Memos::Total* total = &own;
  if (range.size() >= Memos::kLeastSize) {
    std::string whole = absl::StrCat(range.columns(), " ", key);
    range.AppendStart(&whole);
    total = &call.memos.TotalFor(whole);
    // A growing range that is gone through again has a total of its own, beside the longest.
    if (total->rows > range.rows()) total = &call.memos.TotalFor(whole + "again");
    if (total->rows > range.rows()) *total = {};
  }
  if (total->rows < range.rows()) add(total->rows, &total->tally);
  total->rows = range.rows();
  if (call.is_stopped()) *total = {};
  return total->tally;
}

Tally TallyArguments(Call& call) {
  Tally tally;
  for (const Value& argument : call.arguments) {
    ForEachArea(call, argument, [&](const Range& range) {
      if (!range.is_direct()) return TallyWithMemo(call, range, &tally);
      if (argument.type() != Value::kEmpty) tally.Add(ToNumber(argument, call.calendar));
    });
  }
  return tally;
}

Sample SampleOf(const Call& call, absl::Span<const Value> arguments, Counting counting) {
  Sample sample;
  for (const Value& argument : arguments) {
    ForEachArea(call, argument, [&](const Range& range) {
      const bool converts = range.is_direct() || counting == Counting::kStrict;
      range.ForEach([&](const Value& value, uint32_t, uint32_t) {
        if (value.is_number() || value.is_omitted())
          return sample.numbers.push_back(value.number());
        Value number = value;
        if (counting == Counting::kStrict && value.is_logical()) {
          number = Error::kValue;
        } else if (converts) {
          number = ToNumber(value, call.calendar);
        } else if (counting == Counting::kAll &&
                   (value.is_text() || (value.is_logical() && range.is_reference()))) {
          number = value.is_text() ? 0 : value.number();
        }
        if (number.is_number()) sample.numbers.push_back(number.number());
        if (number.is_error() && sample.error.is_blank()) sample.error = number;
      });
    });
  }
  return sample;
}

Value OverNumbers(const Call& call, absl::FunctionRef<Value(Numbers&)> of, Counting counting) {
  Sample sample = SampleOf(call, call.arguments, counting);
  return sample.error.is_error() ? sample.error : of(sample.numbers);
}

Value OverSorted(Call& call, size_t argument, absl::FunctionRef<Value(const Numbers&)> of) {
  const Range range = call.RangeAt(argument);
  Memos::Sorted own;
  Memos::Sorted* sorted = &own;
  if (range.size() >= Memos::kLeastSize) {
    std::string key = absl::StrCat(range.rows(), ",", range.columns());
    range.AppendStart(&key);
    sorted = &call.memos.SortedFor(std::move(key));
  }
  if (!sorted->is_made) {
    if (!call.Spend(static_cast<double>(range.CountHeld()))) return {};
    Sample sample = SampleAt(call, argument);
    if (!call.Spend(16 * static_cast<double>(sample.numbers.size()))) return {};
    absl::c_sort(sample.numbers);
    call.memos.Weigh(sample.numbers.capacity() * sizeof(double));
    *sorted = {true, std::move(sample.numbers), sample.error};
  }
  return sorted->error.is_error() ? sorted->error : of(sorted->numbers);
}

Value OverPairs(const Call& call, size_t first,
                absl::FunctionRef<Value(const Numbers&, const Numbers&)> of) {
  const Range a = call.RangeAt(first);
  const Range b = call.RangeAt(first + 1);
  for (const Range* range : {&a, &b}) {
    if (range->size() == 1 && range->At(0).is_error()) return range->At(0);
    if (range->size() == 1 && !range->At(0).is_number()) return Error::kValue;
  }
  if (a.size() != b.size()) return Error::kNA;
  Value error;
  for (const Range* range : {&a, &b}) {
    range->ForEach([&](const Value& value, uint32_t, uint32_t) {
      if (value.is_error() && error.is_blank()) error = value;
    });
  }
  if (error.is_error()) return error;
  Numbers xs;
  Numbers ys;
  a.ForEach([&](const Value& x, uint32_t row, uint32_t column) {
    const Value& y = b[uint64_t{row} * a.columns() + column];
    if (!x.is_number() || !y.is_number()) return;
    xs.push_back(x.number());
    ys.push_back(y.number());
  });
  return of(xs, ys);
}

double SumOf(const Numbers& numbers) { return absl::c_accumulate(numbers, 0.0); }

double MeanOf(const Numbers& numbers) {
  // The mean of equal numbers must be that number, or they would seem to vary.
  if (!numbers.empty() && absl::c_count(numbers, numbers[0]) == std::ssize(numbers))
    return numbers[0];
  return SumOf(numbers) / static_cast<double>(numbers.size());
}

double SumOfPowers(const Numbers& numbers, int power) {
  const double mean = MeanOf(numbers);
  double sum = 0;
  for (const double number : numbers) {
    double term = 1;
    for (int i = 0; i < power; ++i) term *= number - mean;
    sum += term;
  }
  return sum;
}

Value Aggregate(Call& call, absl::string_view function, std::vector<Value> values,
                const Value& second) {
  if (values.empty()) values.emplace_back();
  Value arguments[] = {ColumnOf(std::move(values)), second};
  return Invoke(call, *FindFunction(function), {arguments, second.is_omitted() ? 1U : 2U}, true);
}

}  // namespace lastmile::calc
