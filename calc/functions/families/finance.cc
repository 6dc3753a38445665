// Loans, cash flows and depreciation.
#include "absl/algorithm/container.h"
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/functions/special.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// Equal payments at a fixed rate.
struct Annuity {
  double Growth(double periods) const {
    return rate > -1 ? std::exp(periods * std::log1p(rate)) : std::pow(1 + rate, periods);
  }
  // What payments of 1 have come to.
  double Saved(double periods) const {
    if (rate == 0) return periods;
    const double gain = rate > -1 ? std::expm1(periods * std::log1p(rate)) : Growth(periods) - 1;
    return gain / rate * (is_in_advance ? 1 + rate : 1);
  }
  double Future(double periods, double payment, double present) const {
    return -present * Growth(periods) - payment * Saved(periods);
  }
  double Payment(double periods, double present, double future) const {
    return rate <= -1 ? kNoNumber : -(present * Growth(periods) + future) / Saved(periods);
  }
  double Interest(double period, double periods, double present, double future) const {
    if (period < 1 || period >= periods + 1 || rate <= -1) return kNoNumber;
    if (is_in_advance && period == 1) return 0;
    const double repaid = Saved(period - 1) / Saved(periods);
    return ((present + future) * repaid - present) * rate / (is_in_advance ? 1 + rate : 1);
  }
  // Not the payment less the interest, which may be all but equal.
  double Principal(double period, double periods, double present, double future) const {
    if (period < 1 || period >= periods + 1 || rate <= -1) return kNoNumber;
    if (is_in_advance && period == 1) return Payment(periods, present, future);
    return -(present + future) * Growth(period - 1) / Saved(periods);
  }

  double rate;
  bool is_in_advance;
};

double Periods(const Annuity& annuity, double payment, double present, double future) {
  if (annuity.rate == 0) return -(present + future) / payment;
  const double perpetuity = payment * (annuity.is_in_advance ? 1 + annuity.rate : 1) / annuity.rate;
  return annuity.rate <= -1
             ? kNoNumber
             : std::log((perpetuity - future) / (perpetuity + present)) / std::log1p(annuity.rate);
}

Value Cumulative(Call& call, bool wants_interest) {
  const double periods = call[1].number();
  const double present = call[2].number();
  const double first = std::ceil(call[3].number());
  const double last = std::floor(call[4].number());
  const Annuity annuity = {call[0].number(), call[5].number() != 0};
  if (annuity.rate <= 0 || present <= 0 || call[3].number() < 1 ||
      call[4].number() < call[3].number() || last > periods ||
      (call[5].number() != 0 && call[5].number() != 1))
    return Error::kNum;
  if (!call.Spend(100 * (last - first + 1))) return {};
  double sum = 0;
  for (int i = 0; i <= last - first; ++i)
    sum += (annuity.*(wants_interest ? &Annuity::Interest : &Annuity::Principal))(
        first + i, periods, present, 0);
  return sum;
}

// At the time of the first. Without times, they are a period apart.
double PresentValue(double rate, const Numbers& flows, const Numbers& times = {}) {
  double sum = 0;
  for (size_t i = 0; i < flows.size(); ++i) {
    if (flows[i] != 0)
      sum += flows[i] / std::pow(1 + rate, times.empty() ? static_cast<double>(i) : times[i]);
  }
  return sum;
}

// With one change of sign there is one rate. With more, which one Excel finds depends on its
// method.
Value InternalRate(Call& call, const Numbers& flows, const Numbers& times, double guess) {
  if (flows.empty() || guess <= -1 || *absl::c_min_element(flows) >= 0 ||
      *absl::c_max_element(flows) <= 0)
    return Error::kNum;
  if (!call.Spend(2000 * static_cast<double>(flows.size()))) return {};
  return FindRoot([&](double rate) { return PresentValue(rate, flows, times); }, guess, -1)
      .value_or(kNoNumber);
}

// Gives `of` the flows, and the years from the first to each.
Value OverDatedFlows(Call& call, size_t first,
                     absl::FunctionRef<Value(const Numbers&, const Numbers&)> of) {
  const Range amounts = call.RangeAt(first);
  const Range days = call.RangeAt(first + 1);
  if (amounts.size() != days.size()) return Error::kNum;
  if (!call.Affords(static_cast<double>(days.size()))) return {};
  Numbers flows;
  Numbers years;
  for (uint64_t i = 0; i < days.size(); ++i) {
    for (const Value* value : {&amounts[i], &days[i]}) {
      if (value->is_error()) return *value;
      // XNPV is stricter than XIRR, and has another error for it.
      if (first > 0 && !value->is_number()) return Error::kNum;
      if (value->type() > Value::kNumber) return Error::kValue;
    }
    if (!call.calendar.Has(days[i].number()) ||
        std::floor(days[i].number()) < std::floor(days[0].number()))
      return Error::kNum;
    flows.push_back(amounts[i].number());
    years.push_back((std::floor(days[i].number()) - std::floor(days[0].number())) / 365);
  }
  return of(flows, years);
}

Value ModifiedRate(Call& call, double paid, double earned) {
  const Sample sample = SampleAt(call, 0);
  if (sample.error.is_error()) return sample.error;
  Numbers costs = sample.numbers;
  Numbers gains = sample.numbers;
  for (double& flow : costs) flow = std::min(flow, 0.0);
  for (double& flow : gains) flow = std::max(flow, 0.0);
  if (SumOf(costs) == 0 || costs.size() < 2) return Error::kDiv0;
  const auto periods = static_cast<double>(costs.size() - 1);
  double saved = 0;
  for (const double gain : gains) saved = saved * (1 + earned) + gain;
  return std::pow(-saved / PresentValue(paid, costs), 1 / periods) - 1;
}

Value FixedDeclining(Call& call, double cost, double salvage, double life, double period) {
  const double months = std::trunc(call.NumberOr(4, 12));
  if (cost < 0 || salvage < 0 || life <= 0 || period <= 0 || months < 1 || months > 12 ||
      period > life + (months < 12 ? 1 : 0))
    return Error::kNum;
  if (cost == 0) return 0;
  const double share = 1 - std::pow(salvage / cost, 1 / life);
  if (!std::isfinite(share)) return Error::kNum;
  const double rate = Round(share, 3);
  const double first = cost * rate * months / 12;
  if (period < 2) return first;
  const double later = (cost - first) * std::pow(1 - rate, std::floor(period) - 2) * rate;
  return std::floor(period) > life ? later * (12 - months) / 12 : later;
}

double Declining(double cost, double salvage, double life, double period, double factor) {
  if (cost < 0 || salvage < 0 || life <= 0 || period <= 0 || period > life || factor <= 0)
    return kNoNumber;
  const double rate = std::min(factor / life, 1.0);
  const double left = cost * std::pow(1 - rate, std::max(period, 1.0) - 1);
  return std::max(std::min(left * rate, left - salvage), 0.0);
}

// It changes to a straight line once that gives more, unless it is told not to.
Value VariableDeclining(Call& call, double cost, double salvage, double life, double start,
                        double end) {
  const double factor = call.NumberOr(5, 2);
  if (cost < 0 || life <= 0 || start < 0 || end < start || end > life || factor < 0)
    return Error::kNum;
  if (!call.Spend(8 * end)) return {};
  double sum = 0;
  double left = cost;
  for (int period = 0; period < end; ++period) {
    const double straight = call[6].number() != 0 ? 0 : (left - salvage) / (life - period);
    const double declining = std::min(left * factor / life, left - salvage);
    const double whole = std::max(declining, straight);
    sum += whole * std::max(std::min(end, period + 1.0) - std::max<double>(start, period), 0.0);
    left -= whole;
  }
  return sum;
}

// Between 1.02 for one and two sixteenths, and 1.125.
Value Dollars(double amount, double given, bool to_decimal) {
  if (given < 1) return given < 0 ? Error::kNum : Error::kDiv0;
  const double parts = std::trunc(given);
  const double scale = std::pow(10, std::ceil(std::log10(parts))) / parts;
  return std::trunc(amount) + (amount - std::trunc(amount)) * (to_decimal ? scale : 1 / scale);
}

}  // namespace

Functions Finance() {
  return {
      {"FV", "n",
       [](double rate, double periods, double payment, double present, bool early) -> Value {
         if (rate == -1 && periods <= 0) return periods == 0 ? Error::kNum : Error::kDiv0;
         return Annuity{rate, early}.Future(periods, payment, present);
       }},
      {"PV", "n",
       [](double rate, double periods, double payment, double future, bool early) -> Value {
         const Annuity annuity = {rate, early};
         if (rate == -1) return periods == 0 ? Error::kNum : Error::kDiv0;
         return Divide(-future - payment * annuity.Saved(periods), annuity.Growth(periods));
       }},
      {"PMT", "n",
       [](double rate, double periods, double present, double future, bool early) {
         return Annuity{rate, early}.Payment(periods, present, future);
       }},
      {"IPMT", "n",
       [](double rate, double period, double periods, double present, double future, bool early) {
         return Annuity{rate, early}.Interest(period, periods, present, future);
       }},
      {"PPMT", "n",
       [](double rate, double period, double periods, double present, double future, bool early) {
         return Annuity{rate, early}.Principal(period, periods, present, future);
       }},
      {"NPER", "n",
       [](double rate, double payment, double present, double future, bool early) {
         return Periods({rate, early}, payment, present, future);
       }},
      {"RATE", "nnnnno",
       [](double periods, double payment, double present, double future, bool early,
          Maybe guess) -> Value {
         if (guess.value_or(0) <= -1) return Error::kValue;
         const auto gap = [&](double rate) {
           return Annuity{rate, early}.Future(periods, payment, present) - future;
         };
         if (periods <= 0) return Error::kNum;
         if (const std::optional<double> rate = FindRootFrom(gap, guess.value_or(0.1), -1))
           return *rate;
         if (!FindRoot(gap, guess.value_or(0.1), -1)) return Error::kNum;
         return Value::Unknown(why::kRate);
       }},
      {"CUMIPMT", "N", [](Call& call) { return Cumulative(call, true); }},
      {"CUMPRINC", "N", [](Call& call) { return Cumulative(call, false); }},
      {"ISPMT", "n",
       [](double rate, double period, double periods, double present) {
         return Divide(present * rate * (period - periods), periods);
       }},
      {"EFFECT", "N",
       [](double rate, double count) {
         return rate <= 0 || count < 1
                    ? kNoNumber
                    : std::pow(1 + rate / std::trunc(count), std::trunc(count)) - 1;
       }},
      {"NOMINAL", "N",
       [](double rate, double count) {
         return rate <= 0 || count < 1
                    ? kNoNumber
                    : (std::pow(1 + rate, 1 / std::trunc(count)) - 1) * std::trunc(count);
       }},
      {"RRI", "n",
       [](double periods, double present, double future) {
         if (periods <= 0 || present * future < 0) return kNoNumber;
         return present == future ? 0 : std::pow(future / present, 1 / periods) - 1;
       }},
      {"PDURATION", "n",
       [](double rate, double present, double future) {
         return std::min({rate, present, future}) <= 0
                    ? kNoNumber
                    : std::log(future / present) / std::log1p(rate);
       }},
      {"FVSCHEDULE", "Nw",
       [](Call& call, double amount) -> Value {
         const Sample rates = SampleAt(call, 1, Counting::kStrict);
         for (const double rate : rates.numbers) amount *= 1 + rate;
         return rates.error.is_error() ? rates.error : amount;
       }},
      {"NPV", "nu",
       [](Call& call, double rate) {
         const Sample flows = SampleOf(call, call.arguments.subspan(1));
         return flows.error.is_error() ? flows.error
                                       : Divide(PresentValue(rate, flows.numbers), 1 + rate);
       }},
      {"IRR", "uo",
       [](Call& call, const Value&, Maybe guess) -> Value {
         const Sample flows = SampleAt(call, 0);
         if (flows.error.is_error() || guess.value_or(0) <= -1) return Error::kValue;
         return InternalRate(call, flows.numbers, {}, guess.value_or(0.1));
       }},
      {"MIRR", "un",
       [](Call& call, const Value&, double paid, double earned) {
         return ModifiedRate(call, paid, earned);
       }},
      {"XNPV", "Nw",
       [](Call& call, double rate) {
         return OverDatedFlows(call, 1, [&](const Numbers& flows, const Numbers& years) {
           return rate <= 0 ? kNoNumber : PresentValue(rate, flows, years);
         });
       }},
      {"XIRR", "wwN",
       [](Call& call) {
         return OverDatedFlows(call, 0, [&](const Numbers& flows, const Numbers& years) {
           return flows.size() < 2 ? Error::kNA
                                   : InternalRate(call, flows, years, call.NumberOr(2, 0.1));
         });
       }},
      {"SLN", "n",
       [](double cost, double salvage, double life) { return Divide(cost - salvage, life); }},
      {"SYD", "n",
       [](double cost, double salvage, double life, double period) {
         if (salvage < 0 || period <= 0 || period > life) return kNoNumber;
         return (cost - salvage) * (life - period + 1) * 2 / (life * (life + 1));
       }},
      {"DB", "nnnno",
       [](Call& call, double cost, double salvage, double life, double period) {
         return FixedDeclining(call, cost, salvage, life, period);
       }},
      {"DDB", "nnnno",
       [](double cost, double salvage, double life, double period, Maybe factor) {
         return Declining(cost, salvage, life, period, factor.value_or(2));
       }},
      {"VDB", "nnnnnob",
       [](Call& call, double cost, double salvage, double life, double start, double end) {
         return VariableDeclining(call, cost, salvage, life, start, end);
       }},
      {"DOLLARDE", "N", [](double amount, double parts) { return Dollars(amount, parts, true); }},
      {"DOLLARFR", "N", [](double amount, double parts) { return Dollars(amount, parts, false); }},
  };
}

}  // namespace lastmile::calc
