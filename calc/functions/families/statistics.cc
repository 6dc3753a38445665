// What describes one sample.
#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"

namespace lastmile::calc {
namespace {

double CountOf(const Numbers& numbers) { return static_cast<double>(numbers.size()); }

// `lost` is 1 for a sample, and 0 for a whole population.
Value Spread(Call& call, int lost, bool is_root, Counting counting = Counting::kNumbers) {
  const auto of = [&](const Numbers& numbers) -> Value {
    if (CountOf(numbers) <= lost) return Error::kDiv0;
    const double variance = SumOfPowers(numbers, 2) / (CountOf(numbers) - lost);
    return is_root ? std::sqrt(variance) : variance;
  };
  return OverNumbers(call, of, counting);
}

Value OverAll(Call& call, Value (Tally::*of)() const) {
  const auto tallied = [&](const Numbers& numbers) {
    Tally tally;
    for (const double number : numbers) tally.Add(number);
    return (tally.*of)();
  };
  return OverNumbers(call, tallied, Counting::kAll);
}

Value Skew(const Numbers& numbers, bool is_sample) {
  const double n = CountOf(numbers);
  const double deviation = std::sqrt(SumOfPowers(numbers, 2) / (is_sample ? n - 1 : n));
  if (n < 3 || deviation == 0) return Error::kDiv0;
  return SumOfPowers(numbers, 3) / std::pow(deviation, 3) *
         (is_sample ? n / (n - 1) / (n - 2) : 1 / n);
}

Value Kurtosis(const Numbers& numbers) {
  const double n = CountOf(numbers);
  const double variance = SumOfPowers(numbers, 2) / (n - 1);
  if (n < 4 || variance == 0) return Error::kDiv0;
  return (n * (n + 1) / (n - 1) * SumOfPowers(numbers, 4) / (variance * variance) -
          3 * (n - 1) * (n - 1)) /
         ((n - 2) * (n - 3));
}

// The mean of `there` of each, taken `back`. All must be above 0.
double MeanThrough(Numbers& numbers, double (*there)(double), double (*back)(double)) {
  for (double& number : numbers) number = number > 0 ? there(number) : kNoNumber;
  return back(MeanOf(numbers));
}

// `place` counts from 0, and may lie between two.
double AtPlace(const Numbers& sorted, double place) {
  place = ToFifteenDigits(place);
  if (place < 0 || place > CountOf(sorted) - 1) return kNoNumber;
  const auto below = static_cast<size_t>(place);
  const double part = place - std::floor(place);
  return part == 0 ? sorted[below] : sorted[below] + part * (sorted[below + 1] - sorted[below]);
}

Value Percentile(Call& call, double share, bool has_ends) {
  return OverSorted(call, 0, [&](const Numbers& sorted) {
    if (share < 0 || share > 1) return kNoNumber;
    return AtPlace(sorted,
                   has_ends ? share * (CountOf(sorted) - 1) : share * (CountOf(sorted) + 1) - 1);
  });
}

Value Nth(Call& call, double rank, bool from_top) {
  return OverSorted(call, 0, [&](const Numbers& sorted) {
    if (rank < 1 || rank > CountOf(sorted)) return kNoNumber;
    return AtPlace(sorted, from_top ? std::floor(CountOf(sorted) - rank) : std::floor(rank) - 1);
  });
}

Value Rank(Call& call, double number, bool rises, bool shares_ties) {
  return OverSorted(call, 1, [&](const Numbers& sorted) -> Value {
    const auto [first, last] = absl::c_equal_range(sorted, number);
    if (first == last) return Error::kNA;
    const auto before = static_cast<double>(rises ? first - sorted.begin() : sorted.end() - last);
    return before + (shares_ties ? static_cast<double>(last - first + 1) / 2 : 1);
  });
}

Value PercentRank(Call& call, double number, Maybe digits, bool has_ends) {
  return OverSorted(call, 0, [&](const Numbers& sorted) -> Value {
    if (digits.value_or(3) < 1) return Error::kNum;
    if (sorted.empty() || number < sorted.front() || number > sorted.back()) return Error::kNA;
    if (sorted.size() == 1) return 1;
    const auto next = absl::c_lower_bound(sorted, number);
    auto place = static_cast<double>(next - sorted.begin());
    if (*next != number) place -= (*next - number) / (*next - next[-1]);
    const double share =
        has_ends ? place / (CountOf(sorted) - 1) : (place + 1) / (CountOf(sorted) + 1);
    return std::isfinite(share) ? Round(share, digits.value_or(3), Rounding::kTowardZero) : share;
  });
}

// In the order in which each first comes.
std::vector<Value> Modes(const Numbers& numbers) {
  absl::flat_hash_map<double, size_t> counts;
  size_t most = 2;
  for (const double number : numbers) most = std::max(most, ++counts[number]);
  std::vector<Value> modes;
  for (const double number : numbers) {
    if (std::exchange(counts[number], 0) == most) modes.emplace_back(number);
  }
  return modes.empty() ? std::vector<Value>{Error::kNA} : modes;
}

Value TrimmedMean(Call& call, double share) {
  return OverSorted(call, 0, [&](const Numbers& sorted) {
    if (share < 0 || share >= 1 || !call.Spend(CountOf(sorted))) return kNoNumber;
    const auto cut = static_cast<ptrdiff_t>(ToFifteenDigits(CountOf(sorted) * share / 2));
    return MeanOf({sorted.begin() + cut, std::max(sorted.begin() + cut, sorted.end() - cut)});
  });
}

Value Frequency(Call& call) {
  Sample bins = SampleAt(call, 1);
  if (bins.error.is_error()) return bins.error;

  std::vector<size_t> order(bins.numbers.size());
  absl::c_iota(order, 0);
  absl::c_stable_sort(order, [&](size_t a, size_t b) { return bins.numbers[a] < bins.numbers[b]; });
  return OverSorted(call, 0, [&](const Numbers& sorted) {
    std::vector<Value> counts(order.size() + 1);
    auto counted = sorted.begin();
    for (const size_t bin : order) {
      const auto end = absl::c_upper_bound(sorted, bins.numbers[bin]);
      counts[bin] = end - std::exchange(counted, end);
    }
    counts.back() = sorted.end() - counted;
    return ColumnOf(std::move(counts));
  });
}

Value Probability(Call& call, double least, double most) {
  return OverPairs(call, 0, [&](const Numbers& values, const Numbers& chances) {
    double sum = 0;
    for (size_t i = 0; i < values.size(); ++i)
      sum += values[i] >= least && values[i] <= most ? chances[i] : 0;
    return std::abs(SumOf(chances) - 1) > 1e-7 ? kNoNumber : sum;
  });
}

}  // namespace

Functions Statistics() {
  return {
      {"AVERAGEA", "u", [](Call& call) { return OverAll(call, &Tally::Average); }},
      {"MINA", "u", [](Call& call) { return OverAll(call, &Tally::Least); }},
      {"MAXA", "u", [](Call& call) { return OverAll(call, &Tally::Most); }},
      {"VAR VAR.S", "u", [](Call& call) { return Spread(call, 1, false); }},
      {"VARP VAR.P", "u", [](Call& call) { return Spread(call, 0, false); }},
      {"STDEV STDEV.S", "u", [](Call& call) { return Spread(call, 1, true); }},
      {"STDEVP STDEV.P", "u", [](Call& call) { return Spread(call, 0, true); }},
      {"VARA", "u", [](Call& call) { return Spread(call, 1, false, Counting::kAll); }},
      {"VARPA", "u", [](Call& call) { return Spread(call, 0, false, Counting::kAll); }},
      {"STDEVA", "u", [](Call& call) { return Spread(call, 1, true, Counting::kAll); }},
      {"STDEVPA", "u", [](Call& call) { return Spread(call, 0, true, Counting::kAll); }},
      {"DEVSQ", "u",
       [](Call& call) {
         return OverNumbers(
             call, [](const Numbers& xs) { return xs.empty() ? kNoNumber : SumOfPowers(xs, 2); });
       }},
      {"AVEDEV", "u",
       [](Call& call) {
         return OverNumbers(call, [](Numbers& xs) {
           const double mean = MeanOf(xs);
           for (double& x : xs) x = std::abs(x - mean);
           return MeanOf(xs);
         });
       }},
      {"SKEW", "u",
       [](Call& call) {
         return OverNumbers(call, [](const Numbers& xs) { return Skew(xs, true); });
       }},
      {"SKEW.P", "u",
       [](Call& call) {
         return OverNumbers(call, [](const Numbers& xs) { return Skew(xs, false); });
       }},
      {"KURT", "u", [](Call& call) { return OverNumbers(call, Kurtosis); }},
      {"GEOMEAN", "u",
       [](Call& call) {
         return OverNumbers(call, [](Numbers& xs) {
           return MeanThrough(
               xs, [](double x) { return std::log(x); }, [](double x) { return std::exp(x); });
         });
       }},
      {"HARMEAN", "u",
       [](Call& call) {
         return OverNumbers(call, [](Numbers& xs) -> Value {
           const auto invert = [](double x) { return 1 / x; };
           return xs.empty() ? Error::kNA : Value(MeanThrough(xs, invert, invert));
         });
       }},
      {"MEDIAN", "u",
       [](Call& call) {
         return OverNumbers(call, [](Numbers& xs) {
           absl::c_sort(xs);
           return AtPlace(xs, (CountOf(xs) - 1) / 2);
         });
       }},
      {"MODE MODE.SNGL", "u",
       [](Call& call) {
         return OverNumbers(call, [](const Numbers& xs) { return Modes(xs)[0]; });
       }},
      {"MODE.MULT", "u",
       [](Call& call) {
         return OverNumbers(call, [](const Numbers& xs) { return ColumnOf(Modes(xs)); });
       }},
      {"LARGE", "mn", [](Call& call, const Value&, double rank) { return Nth(call, rank, true); }},
      {"SMALL", "mn", [](Call& call, const Value&, double rank) { return Nth(call, rank, false); }},
      {"PERCENTILE PERCENTILE.INC", "mn",
       [](Call& call, const Value&, double share) { return Percentile(call, share, true); }},
      {"PERCENTILE.EXC", "mn",
       [](Call& call, const Value&, double share) { return Percentile(call, share, false); }},
      {"QUARTILE QUARTILE.INC", "mn",
       [](Call& call, const Value&, double quarter) {
         return Percentile(call, std::floor(quarter) / 4, true);
       }},
      {"QUARTILE.EXC", "mn",
       [](Call& call, const Value&, double quarter) {
         return Percentile(call, std::floor(quarter) / 4, false);
       }},
      {"PERCENTRANK PERCENTRANK.INC", "mn",
       [](Call& call, const Value&, double number, Maybe digits) {
         return PercentRank(call, number, digits, true);
       }},
      {"PERCENTRANK.EXC", "mn",
       [](Call& call, const Value&, double number, Maybe digits) {
         return PercentRank(call, number, digits, false);
       }},
      {"RANK RANK.EQ", "nmb",
       [](Call& call, double number, const Value&, bool rises) {
         return Rank(call, number, rises, false);
       }},
      {"RANK.AVG", "nmb",
       [](Call& call, double number, const Value&, bool rises) {
         return Rank(call, number, rises, true);
       }},
      {"TRIMMEAN", "mn",
       [](Call& call, const Value&, double share) { return TrimmedMean(call, share); }},
      {"FREQUENCY", "mu", [](Call& call) { return Frequency(call); }},
      {"PROB", "wwno",
       [](Call& call, const Value&, const Value&, double least, Maybe most) {
         return Probability(call, least, most.value_or(least));
       }},
      {"STANDARDIZE", "n",
       [](double x, double mean, double deviation) {
         return deviation > 0 ? (x - mean) / deviation : kNoNumber;
       }},
      {"FISHER", "n", [](double x) { return std::atanh(x); }},
      {"FISHERINV", "n", [](double x) { return std::tanh(x); }},
  };
}

}  // namespace lastmile::calc
