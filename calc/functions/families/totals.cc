// Sums, counts and their kin, over whole ranges or the rows that are shown.
#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"

namespace lastmile::calc {
namespace {

double ProductOf(const Numbers& numbers) {
  return numbers.empty() ? 0 : absl::c_accumulate(numbers, 1.0, std::multiplies());
}

Value SumOfProducts(Call& call) {
  std::vector<Range> ranges;
  uint32_t held = 1;
  for (const Value& argument : call.arguments) {
    ranges.push_back(call.RangeOf(argument).Pinned());
    if (!ranges.back().HasShapeOf(ranges[0]) || argument.is_omitted()) return Error::kValue;
    if (ranges.back().size() == 1 && ranges.back().is_direct() && !argument.is_number())
      return Error::kValue;
    held = std::max(held, ranges.back().HeldRows());
  }
  if (!call.Spend(static_cast<double>(ranges.size()) * held * ranges[0].columns())) return {};
  double sum = 0;
  for (uint32_t row = 0; row < held; ++row) {
    for (uint32_t column = 0; column < ranges[0].columns(); ++column) {
      double product = row + 1 == held ? ranges[0].rows() - row : 1;
      for (const Range& range : ranges) {
        const Value& value = range.At(row, column);
        if (value.is_error()) return value;
        product *= value.is_number() ? value.number() : 0;
      }
      sum += product;
    }
  }
  return sum;
}

Value CountBlanks(Call& call, const Range& range) {
  uint64_t count = range.size();
  if (!call.Spend(static_cast<double>(range.CountHeld()))) return {};
  range.ForEach([&](const Value& value, uint32_t, uint32_t) {
    count -= value.is_text() && value.text().empty() ? 0 : 1;
  });
  return count;
}

struct Skipped {
  bool hidden_rows = false;  // Those that a filter hides always are.
  bool errors = false;
  bool subtotals = false;
  bool aggregates = false;
};

// Calls `take` with each value that is not skipped.
template <typename Take>
void ForEachShown(Call& call, const Range& range, const Skipped& skipped, Take take) {
  if (!call.Spend((range.is_reference() ? 16 : 2) * static_cast<double>(range.CountHeld()))) return;
  const Rect cells = range.is_reference() ? range.rect() : Rect();
  const Book::Sheet& sheet = call.book.sheets[cells.sheet];
  const bool skips_hidden = skipped.hidden_rows || sheet.is_filtered;
  const auto is_subtotal = [&](Place place) {
    const FormulaCell* cell = skipped.subtotals ? call.book.FormulaAt(place) : nullptr;
    return cell != nullptr && (call.calls(*cell, "SUBTOTAL") ||
                               (skipped.aggregates && call.calls(*cell, "AGGREGATE")));
  };
  range.ForEach([&](const Value& value, uint32_t row, uint32_t column) {
    if (range.is_reference() &&
        ((skips_hidden && absl::c_binary_search(sheet.hidden_rows, cells.top + row)) ||
         is_subtotal(cells.Part(row, column, 1, 1).corner())))
      return;
    if (!value.is_error() || !skipped.errors) take(value);
  });
}

Tally TallyShown(Call& call, absl::Span<const Value> ranges, const Skipped& skipped) {
  const std::string kind = absl::StrCat("shown", skipped.hidden_rows, skipped.errors,
                                        skipped.subtotals, skipped.aggregates);
  Tally all;
  for (const Value& argument : ranges) {
    ForEachArea(call, argument, [&](const Range& range) {
      all.Add(CarryOn(call, range, kind, [&](uint32_t first, Tally* tally) {
        ForEachShown(call, range.From(first), skipped,
                     [&](const Value& value) { tally->Add(value); });
      }));
    });
  }
  return all;
}

// `number` is from 1 for AVERAGE to 19 for QUARTILE.EXC.
Value Subtotal(Call& call, double number, absl::Span<const Value> ranges, Skipped skipped,
               const Value& second = Value::Omitted()) {
  constexpr absl::string_view kNames[] = {
      "AVERAGE",    "COUNT",    "COUNTA",         "MAX",         "MIN",
      "PRODUCT",    "STDEV",    "STDEVP",         "SUM",         "VAR",
      "VARP",       "MEDIAN",   "MODE",           "LARGE",       "SMALL",
      "PERCENTILE", "QUARTILE", "PERCENTILE.EXC", "QUARTILE.EXC"};
  const absl::string_view name = kNames[static_cast<size_t>(number) - 1];
  if (number < 6 || name == "SUM") {
    const Tally tally = TallyShown(call, ranges, skipped);
    const Value results[] = {tally.Average(), tally.numbers, tally.values, tally.Most(),
                             tally.Least()};
    return number < 6 ? results[static_cast<size_t>(number) - 1] : tally.Sum();
  }
  std::vector<Value> values;
  for (const Value& argument : ranges) {
    ForEachArea(call, argument, [&](const Range& range) {
      if (!call.Affords(static_cast<double>(values.size() + range.CountHeld()))) return;
      ForEachShown(call, range, skipped, [&](const Value& value) { values.push_back(value); });
    });
  }
  return Aggregate(call, name, std::move(values), second);
}

Value AggregateBy(Call& call, double number, double given_options) {
  constexpr int kFirstWithRank = 14;
  if (number < 1 || number >= 20 || given_options < 0 || given_options >= 8) return Error::kValue;
  const int options = static_cast<int>(given_options);
  const Skipped skipped = {(options & 1) != 0, (options & 2) != 0, options < 4, options < 4};
  if (number >= kFirstWithRank) {
    if (call.size() != 4) return Error::kValue;
    return Subtotal(call, number, call.arguments.subspan(2, 1), skipped, call[3]);
  }
  const absl::Span<const Value> ranges = call.arguments.subspan(2);
  const bool are_cells = absl::c_all_of(ranges, [](const Value& range) {
    return range.is_reference() || range.type() == Value::kAreas;
  });
  return are_cells ? Subtotal(call, number, ranges, skipped) : Error::kValue;
}

}  // namespace

Functions Totals() {
  return {
      {"SUM", "m", [](Call& call) { return TallyArguments(call).Sum(); }},
      {"AVERAGE", "m", [](Call& call) { return TallyArguments(call).Average(); }},
      {"MIN", "m", [](Call& call) { return TallyArguments(call).Least(); }},
      {"MAX", "m", [](Call& call) { return TallyArguments(call).Most(); }},
      {"COUNT", "m", [](Call& call) { return TallyArguments(call).numbers; }},
      {"COUNTA", "m", [](Call& call) { return TallyArguments(call).values; }},
      {"COUNTBLANK", "g", [](Call& call, const Range& range) { return CountBlanks(call, range); }},
      {"PRODUCT", "u", [](Call& call) { return OverNumbers(call, ProductOf); }},
      {"SUMPRODUCT", "k", [](Call& call) { return SumOfProducts(call); }},
      {"SUMSQ", "u",
       [](Call& call) {
         return OverNumbers(call,
                            [](const Numbers& xs) { return absl::c_inner_product(xs, xs, 0.0); });
       }},
      {"PERCENTOF", "w",
       [](Call& call) -> Value {
         const Sample part = SampleAt(call, 0);
         const Sample all = SampleAt(call, 1);
         if (part.error.is_error() || all.error.is_error())
           return part.error.is_error() ? part.error : all.error;
         return Divide(SumOf(part.numbers), SumOf(all.numbers));
       }},
      {"SUBTOTAL", "ng",
       [](Call& call, double given) -> Value {
         const double number = given > 100 ? given - 100 : given;
         if (number < 1 || number >= 12) return Error::kValue;
         return Subtotal(call, number, call.arguments.subspan(1),
                         {.hidden_rows = given > 100, .subtotals = true});
       }},
      {"AGGREGATE", "nnm",
       [](Call& call, double number, double options) {
         return AggregateBy(call, number, options);
       }},
  };
}

}  // namespace lastmile::calc
