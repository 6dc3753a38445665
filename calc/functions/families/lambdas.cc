// Functions that call a lambda. LET and LAMBDA themselves are part of a program.
#include "calc/functions/families/families.h"

namespace lastmile::calc {
namespace {

// A loop's results in this shape. An array cannot hold arrays.
Value StartLoop(Call& call, double rows, double columns, decltype(Loop::next) next) {
  if (!call.Affords(rows * columns)) return {};
  const auto finish = [rows, columns](Call&, std::vector<Value> results) -> Value {
    for (Value& result : results) {
      if (!result.is_array()) continue;
      if (result.array().rows() > 1 || result.array().columns() > 1)
        return results.size() == 1 ? result : Error::kCalc;
      result = result.array().At(0, 0);
    }
    return ArrayOf(static_cast<size_t>(rows), static_cast<size_t>(columns), std::move(results));
  };
  call.loop = Loop{static_cast<size_t>(rows * columns), std::move(next), finish};
  return {};
}

// A cell is passed as a reference, so that OFFSET and SUBTOTAL can take it.
Value ItemAt(const Range& range, uint32_t row, uint32_t column) {
  if (row >= range.rows() || column >= range.columns()) return Error::kNA;
  return range.Part(row, column, 1, 1).AsArgument();
}

Value Map(Call& call) {
  std::vector<Range> ranges;
  uint32_t rows = 1;
  uint32_t columns = 1;
  for (size_t i = 0; i + 1 < call.size(); ++i) {
    ranges.push_back(call.RangeAt(i));
    rows = std::max(rows, ranges.back().rows());
    columns = std::max(columns, ranges.back().columns());
  }
  return StartLoop(
      call, rows, columns,
      [=, lambda = call.arguments.back()](size_t index, const Value&, std::vector<Value>* next) {
        next->push_back(lambda);
        for (const Range& range : ranges)
          next->push_back(ItemAt(range, index / columns, index % columns));
      });
}

Value ByLine(Call& call, const Range& range, bool is_across) {
  return StartLoop(call, is_across ? 1 : range.rows(), is_across ? range.columns() : 1,
                   [=, lambda = call[1]](size_t index, const Value&, std::vector<Value>* next) {
                     next->push_back(lambda);
                     next->push_back(range.Turned(is_across).Row(index).AsArgument());
                   });
}

// With no start, the first item is the start.
Value Fold(Call& call, bool keeps_all) {
  const Range range = call.RangeAt(call.size() - 2);
  const size_t skipped = call.size() == 2 || !call.Has(0) ? 1 : 0;
  const Value start = skipped > 0 ? range.At(0) : call[0];
  StartLoop(call, range.rows(), range.columns(),
            [=, lambda = call.arguments.back()](size_t index, const Value& last,
                                                std::vector<Value>* next) {
              const size_t at = index + skipped;
              next->insert(next->end(),
                           {lambda, index == 0 ? start : last,
                            ItemAt(range, at / range.columns(), at % range.columns())});
            });
  if (!call.loop) return {};
  call.loop->count -= skipped;
  call.loop->keeps_only_last = !keeps_all;
  call.loop->finish = [=, shape = call.loop->finish](Call& last_call, std::vector<Value> results) {
    if (skipped > 0) results.insert(results.begin(), start);
    return keeps_all ? shape(last_call, std::move(results)) : results.back();
  };
  return {};
}

Value MakeArray(Call& call, double rows, double given_columns, const Value& lambda) {
  if (rows < 1 || given_columns < 1 || std::max(rows, given_columns) > Area::kLastRow)
    return Error::kValue;
  const auto columns = static_cast<size_t>(given_columns);
  return StartLoop(call, std::trunc(rows), std::trunc(given_columns),
                   [=](size_t index, const Value&, std::vector<Value>* next) {
                     next->insert(next->end(), {lambda, index / columns + 1, index % columns + 1});
                   });
}

// A lambda that is missing fails the whole call, and not each of its steps.
template <typename Run>
Value WithLambda(Call& call, Run run) {
  const Value& last = call.arguments.back();
  return last.is_lambda() ? run() : last.is_error() ? last : Error::kValue;
}

}  // namespace

Functions Lambdas() {
  return {
      {"MAP", "f", [](Call& call) { return WithLambda(call, [&] { return Map(call); }); }},
      {"BYROW", "lf",
       [](Call& call, const Range& range) {
         return WithLambda(call, [&] { return ByLine(call, range, false); });
       }},
      {"BYCOL", "lf",
       [](Call& call, const Range& range) {
         return WithLambda(call, [&] { return ByLine(call, range, true); });
       }},
      {"REDUCE", "u",
       [](Call& call) { return WithLambda(call, [&] { return Fold(call, false); }); }},
      {"SCAN", "u", [](Call& call) { return WithLambda(call, [&] { return Fold(call, true); }); }},
      {"MAKEARRAY", "nnf",
       [](Call& call, double rows, double columns, const Value& lambda) {
         return WithLambda(call, [&] { return MakeArray(call, rows, columns, lambda); });
       }},
  };
}

}  // namespace lastmile::calc
