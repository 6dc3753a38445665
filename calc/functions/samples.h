// The numbers that a function's arguments hold, as SUM and its kin take them.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "calc/functions/function.h"

namespace lastmile::calc {

// What `add` tallies over a range's rows. If an earlier range with this key began at the same
// corner, `add` is given only the first row that is new.
Tally CarryOn(Call& call, const Range& range, absl::string_view key,
              absl::FunctionRef<void(uint32_t first, Tally* tally)> add);

// Of all the arguments. One that is given by itself is converted to a number, but in a range only
// numbers count. The body pays for what is read, and a range that grows is read only once.
Tally TallyArguments(Call& call);

enum class Counting : uint8_t {
  kNumbers,
  kAll,     // Text in a range counts as 0, and TRUE in a cell as 1.
  kStrict,  // Anything but a number, or text that reads as one, is #VALUE!.
};

struct Sample {
  std::vector<double> numbers;
  Value error;  // The first.
};
using Numbers = std::vector<double>;

Sample SampleOf(const Call& call, absl::Span<const Value> arguments,
                Counting counting = Counting::kNumbers);
inline Sample SampleAt(const Call& call, size_t argument, Counting counting = Counting::kNumbers) {
  return SampleOf(call, {&call[argument], 1}, counting);
}
// The first error among all the arguments, or else what `of` makes of their numbers.
Value OverNumbers(const Call& call, absl::FunctionRef<Value(Numbers&)> of,
                  Counting counting = Counting::kNumbers);
// The same for one argument's numbers in rising order, which are sorted once for a whole fill.
Value OverSorted(Call& call, size_t argument, absl::FunctionRef<Value(const Numbers&)> of);
// The same for the places where both arguments have a number. Sizes that differ are #N/A.
Value OverPairs(const Call& call, size_t first,
                absl::FunctionRef<Value(const Numbers&, const Numbers&)> of);

double SumOf(const Numbers& numbers);
double MeanOf(const Numbers& numbers);
// Of the distances from the mean, each to this power.
double SumOfPowers(const Numbers& numbers, int power);

// What a built-in such as SUM gives for these values, as if they were a range.
Value Aggregate(Call& call, absl::string_view function, std::vector<Value> values,
                const Value& second = Value::Omitted());

}  // namespace lastmile::calc
