// Distributions, and the tests that rest on them.
#include <numbers>

#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/functions/special.h"

namespace lastmile::calc {
namespace {

double If(bool is_in_domain, double value) { return is_in_domain ? value : kNoNumber; }

double Normal(double z, bool is_cumulative) {
  return is_cumulative ? std::erfc(-z / std::numbers::sqrt2) / 2
                       : std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
}

double NormalAt(double x, double mean, double deviation, bool is_cumulative) {
  return If(deviation > 0,
            Normal((x - mean) / deviation, is_cumulative) / (is_cumulative ? 1 : deviation));
}

double LogNormal(double x, double mean, double deviation, bool is_cumulative) {
  return If(x > 0, NormalAt(std::log(x), mean, deviation, is_cumulative) / (is_cumulative ? 1 : x));
}

double Gamma(double x, double shape, double scale, bool is_cumulative) {
  if (scale <= 0 || (x == 0 && shape <= 1 && !is_cumulative)) return kNoNumber;
  return is_cumulative ? GammaShare(shape, x / scale) : GammaSlope(shape, x / scale) / scale;
}

double Beta(double x, double a, double b, bool is_cumulative, Maybe from, Maybe to) {
  const double width = to.value_or(1) - from.value_or(0);
  const double share = If(width > 0, (x - from.value_or(0)) / width);
  return is_cumulative ? BetaShare(a, b, share) : BetaSlope(a, b, share) / width;
}

// Degrees of freedom are whole, and at least 1. Each function wants half of them.
double Half(double freedom) { return If(freedom >= 1, std::trunc(freedom) / 2); }

double BothTailsOfT(double t, double half) {
  const double square = t * t;
  return square < 2 * half ? BetaShare(0.5, half, square / (2 * half + square), Tail::kUpper)
                           : BetaShare(half, 0.5, 2 * half / (2 * half + square));
}

double Student(double t, double half, bool is_cumulative) {
  if (is_cumulative) return t < 0 ? BothTailsOfT(t, half) / 2 : 1 - BothTailsOfT(t, half) / 2;
  return std::exp(LogGamma(half + 0.5) - LogGamma(half) -
                  (half + 0.5) * std::log1p(t * t / (2 * half))) /
         std::sqrt(2 * half * std::numbers::pi);
}

double StudentQuantile(double share, double half) {
  const auto [x, rest] = BetaQuantile(half, 0.5, 2 * std::min(share, 1 - share));
  return std::copysign(std::sqrt(2 * half * rest / x), share - 0.5);
}

double Fisher(double x, double a, double b, Tail tail) {
  const double sum = If(x >= 0, a * x + b);
  return tail == Tail::kLower ? BetaShare(a, b, a * x / sum) : BetaShare(b, a, b / sum);
}

double FisherQuantile(double share, double a, double b, Tail tail) {
  const auto [x, rest] = BetaQuantile(a, b, share, tail);
  return b * x / (a * rest);
}

double Binomial(double given_k, double given_n, double p, bool is_cumulative) {
  const double k = std::floor(given_k);
  const double n = std::floor(given_n);
  if (k < 0 || k > n || p < 0 || p > 1) return kNoNumber;
  if (is_cumulative) return k == n ? 1 : BetaShare(k + 1, n - k, p, Tail::kUpper);
  if (k == 0 || k == n) return std::pow(k == 0 ? 1 - p : p, n);
  return BetaSlope(k + 1, n - k + 1, p) / (n + 1);
}

double BinomialQuantile(double n, double p, double share) {
  if (n < 0 || n > 1e10 || p <= 0 || p >= 1 || share <= 0 || share >= 1) return kNoNumber;
  double low = 0;
  for (double high = std::floor(n); low < high;) {
    const double middle = std::floor((low + high) / 2);
    if (CompareNumbers(Binomial(middle, n, p, true), share) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

double BinomialRange(double n, double p, double first, double last) {
  if (std::floor(first) == std::floor(last)) return Binomial(first, n, p, false);
  if (first < 0 || last < first || last >= std::floor(n) + 1) return kNoNumber;
  if (first < 1) return Binomial(last, n, p, true);
  // The difference of the two smaller tails loses fewer digits.
  if (first <= n * p) return Binomial(last, n, p, true) - Binomial(first - 1, n, p, true);
  const auto above = [&](double k) { return k < 0 ? 0 : Binomial(k, n, 1 - p, true); };
  return above(std::floor(n) - std::floor(first)) - above(std::floor(n) - std::floor(last) - 1);
}

double NegativeBinomial(double given_failures, double given_successes, double p,
                        bool is_cumulative) {
  const double failures = std::floor(given_failures);
  const double successes = std::floor(given_successes);
  if (failures < 0 || p <= 0 || p >= 1) return kNoNumber;
  return is_cumulative ? BetaShare(successes, failures + 1, p)
                       : BetaSlope(successes, failures + 1, p) * p / (successes + failures);
}

double Hypergeometric(Call& call, bool is_cumulative) {
  const double k = std::floor(call[0].number());
  const double drawn = std::floor(call[1].number());
  const double marked = std::floor(call[2].number());
  const double all = std::floor(call[3].number());
  if (std::min({k, drawn, marked}) < 0 || std::max(drawn, marked) > all) return kNoNumber;
  const auto log_choose = [](double n, double r) {
    return LogGamma(n + 1) - LogGamma(r + 1) - LogGamma(n - r + 1);
  };
  const double first = std::max({is_cumulative ? 0 : k, drawn + marked - all});
  const double last = std::min({k, drawn, marked});
  double sum = 0;
  if (!call.Spend(200 * std::max(last - first, 0.0))) return sum;
  for (int64_t i = 0; static_cast<double>(i) <= last - first; ++i) {
    const double x = first + static_cast<double>(i);
    sum += std::exp(log_choose(marked, x) + log_choose(all - marked, drawn - x) -
                    log_choose(all, drawn));
  }
  return sum;
}

double Poisson(double given, double mean, bool is_cumulative) {
  const double k = If(given >= 0, std::floor(given));
  return is_cumulative ? GammaShare(k + 1, mean, Tail::kUpper) : GammaSlope(k + 1, mean);
}

double Weibull(double x, double shape, double scale, bool is_cumulative) {
  if (x <= 0 || shape <= 0 || scale <= 0) return If(x == 0 && shape > 0 && scale > 0, 0);
  const double power = std::pow(x / scale, shape);
  return is_cumulative           ? -std::expm1(-power)
         : std::exp(-power) == 0 ? 0
                                 : shape / x * power * std::exp(-power);
}

struct Summary {
  explicit Summary(const Numbers& numbers)
      : n(static_cast<double>(numbers.size())),
        mean(MeanOf(numbers)),
        variance(SumOfPowers(numbers, 2) / (n - 1)) {}

  double n;
  double mean;
  double variance;
};

Value OverTwoSamples(Call& call, absl::FunctionRef<Value(const Summary&, const Summary&)> of) {
  const Sample a = SampleAt(call, 0);
  const Sample b = SampleAt(call, 1);
  if (a.error.is_error() || b.error.is_error()) return a.error.is_error() ? a.error : b.error;
  if (std::min(a.numbers.size(), b.numbers.size()) < 2) return Error::kDiv0;
  return of(Summary(a.numbers), Summary(b.numbers));
}

Value TTest(Call& call, double tails, double type) {
  if (tails < 1 || tails >= 3 || type < 1 || type >= 4) return Error::kNum;
  const auto chance = [&](double difference, double variance, double freedom) -> Value {
    if (!(variance > 0)) return Error::kDiv0;
    return BothTailsOfT(difference / std::sqrt(variance), freedom / 2) * std::trunc(tails) / 2;
  };
  if (type < 2) {
    return OverPairs(call, 0, [&](Numbers xs, const Numbers& ys) {
      for (size_t i = 0; i < xs.size(); ++i) xs[i] -= ys[i];
      const Summary differences(xs);
      return chance(differences.mean, differences.variance / differences.n, differences.n - 1);
    });
  }
  return OverTwoSamples(call, [&](const Summary& a, const Summary& b) {
    if (type < 3) {
      const double pooled = ((a.n - 1) * a.variance + (b.n - 1) * b.variance) / (a.n + b.n - 2);
      return chance(a.mean - b.mean, pooled * (1 / a.n + 1 / b.n), a.n + b.n - 2);
    }
    const double u = a.variance / a.n;
    const double v = b.variance / b.n;
    return chance(a.mean - b.mean, u + v,
                  (u + v) * (u + v) / (u * u / (a.n - 1) + v * v / (b.n - 1)));
  });
}

Value FTest(const Summary& a, const Summary& b) {
  if (a.variance == 0 || b.variance == 0) return Error::kDiv0;
  const auto tail = [&](Tail which) {
    return Fisher(a.variance / b.variance, (a.n - 1) / 2, (b.n - 1) / 2, which);
  };
  return 2 * std::min(tail(Tail::kLower), tail(Tail::kUpper));
}

Value ChiSquareTest(Call& call, const Range& shape) {
  return OverPairs(call, 0, [&](const Numbers& seen, const Numbers& expected) -> Value {
    if (shape.size() == 1) return Error::kNA;
    double sum = 0;
    for (size_t i = 0; i < seen.size(); ++i) {
      if (expected[i] == 0) return Error::kDiv0;
      sum += (seen[i] - expected[i]) * (seen[i] - expected[i]) / expected[i];
    }
    if (seen.empty()) return Error::kDiv0;
    const double freedom = std::max(shape.rows() - 1.0, 1.0) * std::max(shape.columns() - 1.0, 1.0);
    return GammaShare(freedom / 2, sum / 2, Tail::kUpper);
  });
}

Value ZTest(Call& call, double mean, Maybe given) {
  const Sample sample = SampleAt(call, 0);
  if (sample.error.is_error() || sample.numbers.empty())
    return sample.error.is_error() ? sample.error : Error::kNA;
  const Summary summary(sample.numbers);
  const double deviation = given.value_or(std::sqrt(summary.variance));
  if (!(deviation > 0)) return given ? Error::kNum : Error::kDiv0;
  return Normal((mean - summary.mean) / deviation * std::sqrt(summary.n), true);
}

}  // namespace

Functions Distributions() {
  return {
      {"GAMMA", "n", [](double x) { return std::tgamma(x); }},
      {"GAMMALN GAMMALN.PRECISE", "n", [](double x) { return LogGamma(x); }},
      {"PHI", "n", [](double z) { return Normal(z, false); }},
      {"GAUSS", "n", [](double z) { return std::erf(z / std::numbers::sqrt2) / 2; }},
      {"NORMSDIST", "n", [](double z) { return Normal(z, true); }},
      {"NORM.S.DIST", "nb", [](double z, bool sums) { return Normal(z, sums); }},
      {"NORMSINV NORM.S.INV", "n", [](double p) { return NormalQuantile(p); }},
      {"NORMDIST NORM.DIST", "nnnb",
       [](double x, double mean, double deviation, bool sums) {
         return NormalAt(x, mean, deviation, sums);
       }},
      {"NORMINV NORM.INV", "n",
       [](double p, double mean, double deviation) {
         return If(deviation > 0, mean + deviation * NormalQuantile(p));
       }},
      {"LOGNORMDIST", "n",
       [](double x, double mean, double deviation) { return LogNormal(x, mean, deviation, true); }},
      {"LOGNORM.DIST", "nnnb",
       [](double x, double mean, double deviation, bool sums) {
         return LogNormal(x, mean, deviation, sums);
       }},
      {"LOGINV LOGNORM.INV", "n",
       [](double p, double mean, double deviation) {
         return If(deviation > 0, std::exp(mean + deviation * NormalQuantile(p)));
       }},
      {"GAMMADIST GAMMA.DIST", "nnnb",
       [](double x, double shape, double scale, bool sums) {
         return Gamma(x, shape, scale, sums);
       }},
      {"GAMMAINV GAMMA.INV", "n",
       [](double p, double shape, double scale) {
         return If(scale > 0, GammaQuantile(shape, p) * scale);
       }},
      {"EXPONDIST EXPON.DIST", "nnb",
       [](double x, double rate, bool sums) {
         return If(x >= 0 && rate > 0, sums ? -std::expm1(-rate * x) : rate * std::exp(-rate * x));
       }},
      {"WEIBULL WEIBULL.DIST", "nnnb",
       [](double x, double shape, double scale, bool sums) {
         return Weibull(x, shape, scale, sums);
       }},
      {"BETADIST", "nnno",
       [](double x, double a, double b, Maybe from, Maybe to) {
         return Beta(x, a, b, true, from, to);
       }},
      {"BETA.DIST", "nnnbo",
       [](double x, double a, double b, bool sums, Maybe from, Maybe to) {
         return Beta(x, a, b, sums, from, to);
       }},
      {"BETAINV BETA.INV", "nnno",
       [](double p, double a, double b, Maybe from, Maybe to) {
         const double width = to.value_or(1) - from.value_or(0);
         return If(p > 0 && p < 1 && width > 0,
                   from.value_or(0) + width * BetaQuantile(a, b, p).first);
       }},
      {"CHISQ.DIST", "nnb",
       [](double x, double freedom, bool sums) {
         return sums ? GammaShare(Half(freedom), x / 2) : GammaSlope(Half(freedom), x / 2) / 2;
       }},
      {"CHIDIST CHISQ.DIST.RT", "n",
       [](double x, double freedom) { return GammaShare(Half(freedom), x / 2, Tail::kUpper); }},
      {"CHISQ.INV", "n",
       [](double p, double freedom) { return 2 * GammaQuantile(Half(freedom), p); }},
      {"CHIINV CHISQ.INV.RT", "n",
       [](double p, double freedom) { return 2 * GammaQuantile(Half(freedom), p, Tail::kUpper); }},
      {"T.DIST", "nnb",
       [](double t, double freedom, bool sums) { return Student(t, Half(freedom), sums); }},
      {"T.DIST.RT", "n", [](double t, double freedom) { return Student(-t, Half(freedom), true); }},
      {"T.DIST.2T", "n",
       [](double t, double freedom) { return If(t >= 0, BothTailsOfT(t, Half(freedom))); }},
      {"TDIST", "n",
       [](double t, double freedom, double tails) {
         return If(t >= 0 && tails >= 1 && tails < 3,
                   BothTailsOfT(t, Half(freedom)) * std::trunc(tails) / 2);
       }},
      {"T.INV", "n", [](double p, double freedom) { return StudentQuantile(p, Half(freedom)); }},
      {"TINV T.INV.2T", "n",
       [](double p, double freedom) { return -StudentQuantile(p / 2, Half(freedom)); }},
      {"F.DIST", "nnnb",
       [](double x, double first, double second, bool sums) {
         const double a = Half(first);
         const double b = Half(second);
         const double sum = If(x >= 0, a * x + b);
         return sums ? Fisher(x, a, b, Tail::kLower)
                     : BetaSlope(a, b, a * x / sum) * a * b / (sum * sum);
       }},
      {"FDIST F.DIST.RT", "n",
       [](double x, double a, double b) { return Fisher(x, Half(a), Half(b), Tail::kUpper); }},
      {"F.INV", "n",
       [](double p, double a, double b) {
         return FisherQuantile(p, Half(a), Half(b), Tail::kLower);
       }},
      {"FINV F.INV.RT", "n",
       [](double p, double a, double b) {
         return FisherQuantile(p, Half(a), Half(b), Tail::kUpper);
       }},
      {"BINOMDIST BINOM.DIST", "nnnb",
       [](double k, double n, double p, bool sums) { return Binomial(k, n, p, sums); }},
      {"BINOM.DIST.RANGE", "nnno",
       [](double n, double p, double first, Maybe last) {
         return BinomialRange(n, p, first, last.value_or(first));
       }},
      {"CRITBINOM BINOM.INV", "n",
       [](double n, double p, double share) { return BinomialQuantile(n, p, share); }},
      {"NEGBINOMDIST NEGBINOM.DIST", "nnnb",
       [](double failures, double successes, double p, bool sums) {
         return NegativeBinomial(failures, successes, p, sums);
       }},
      {"HYPGEOMDIST HYPGEOM.DIST", "nnnnb",
       [](Call& call) { return Hypergeometric(call, call[4].number() != 0); }},
      {"POISSON POISSON.DIST", "nnb",
       [](double k, double mean, bool sums) { return Poisson(k, mean, sums); }},
      {"CONFIDENCE CONFIDENCE.NORM", "n",
       [](double alpha, double deviation, double n) {
         return If(alpha < 1 && deviation > 0,
                   -NormalQuantile(alpha / 2) * deviation / std::sqrt(std::trunc(n)));
       }},
      {"CONFIDENCE.T", "n",
       [](double alpha, double deviation, double n) -> Value {
         if (alpha <= 0 || alpha >= 1 || deviation <= 0 || n < 1) return Error::kNum;
         if (n < 2) return Error::kDiv0;
         return -StudentQuantile(alpha / 2, Half(n - 1)) * deviation / std::sqrt(std::trunc(n));
       }},
      {"TTEST T.TEST", "wwn",
       [](Call& call) { return TTest(call, call[2].number(), call[3].number()); }},
      {"FTEST F.TEST", "w", [](Call& call) { return OverTwoSamples(call, FTest); }},
      {"CHITEST CHISQ.TEST", "w",
       [](Call& call, const Range& seen) { return ChiSquareTest(call, seen); }},
      {"ZTEST Z.TEST", "wno",
       [](Call& call, const Value&, double mean, Maybe deviation) {
         return ZTest(call, mean, deviation);
       }},
  };
}

}  // namespace lastmile::calc
