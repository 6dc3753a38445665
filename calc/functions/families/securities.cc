// Bonds and bills.
#include "calc/functions/day_counts.h"
#include "calc/functions/families/families.h"
#include "calc/functions/special.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// The first two arguments of each function here are dates, and one of the last is the basis.
struct Term {
  // Nothing unless the first `dates` arguments are dates, and the second is after the first.
  static std::optional<Term> Of(const Call& call, size_t basis, size_t dates = 2) {
    const std::optional<DayCount> count = DayCount::Of(call.calendar, call[basis].number());
    for (size_t i = 0; i < dates; ++i) {
      if (!call.calendar.Has(call[i].number())) return std::nullopt;
    }
    const double start = std::floor(call[0].number());
    const double end = std::floor(call[1].number());
    return count && start < end ? std::optional(Term{*count, start, end}) : std::nullopt;
  }

  DayCount count;
  double start;
  double end;
};

// `of` gets the years of the term, and the two amounts after its dates, which must be above 0.
double OverYears(const Call& call, double (*of)(double years, double a, double b)) {
  const std::optional<Term> term = Term::Of(call, 4);
  if (!term || call[2].number() <= 0 || call[3].number() <= 0) return kNoNumber;
  return of(term->count.Years(term->start, term->end), call[2].number(), call[3].number());
}

// A schedule that runs through `anchor`. If that ends its month, so do all its dates.
double CouponDate(const Calendar& calendar, double anchor, int months) {
  Date date = calendar.DateOf(anchor);
  if (date.day == DaysInMonth(date.year, date.month)) date.day = 31;
  return calendar.AddMonths(date, months);
}

bool IsFrequency(double given) { return (given >= 1 && given < 3) || std::trunc(given) == 4; }

// Where a day stands among the coupons of a schedule.
struct Coupons {
  Coupons(const DayCount& count, double day, double anchor, double given_frequency)
      : frequency(std::trunc(given_frequency)) {
    const int months = 12 / static_cast<int>(frequency);
    const Date from = count.calendar.DateOf(day);
    const Date to = count.calendar.DateOf(anchor);
    left = ((to.year - from.year) * 12 + to.month - from.month) / months - 1;
    while (CouponDate(count.calendar, anchor, -left * months) > day) ++left;
    last = std::max(CouponDate(count.calendar, anchor, -left * months), 0.0);
    next = CouponDate(count.calendar, anchor, (1 - left) * months);
    length = count.basis == Basis::kActual ? next - last : count.Year(last, next) / frequency;
    passed = count.Days(last, day);
    to_next = count.basis == Basis::kUs360 ? length - passed : count.Days(day, next);
  }

  double frequency;
  int left;  // Up to the anchor, and with it.
  double last;
  double next;
  double length;
  double passed;
  double to_next;
};

// `frequency` is the index of that argument, and the basis follows it.
template <typename Of>
double OverCoupons(const Call& call, size_t frequency, Of of) {
  const std::optional<Term> term = Term::Of(call, frequency + 1);
  if (!term || !IsFrequency(call[frequency].number())) return kNoNumber;
  return of(Coupons(term->count, term->start, term->end, call[frequency].number()));
}

double Price(const Coupons& c, double rate, double yield, double redemption) {
  const double coupon = 100 * rate / c.frequency;
  const double first = (c.length - c.passed) / c.length;
  const double accrued = coupon * c.passed / c.length;
  const double growth = 1 + yield / c.frequency;
  if (c.left == 1) return (redemption + coupon) / (1 + first * yield / c.frequency) - accrued;
  const double coupons =
      yield == 0 ? c.left
                 : -std::expm1(-c.left * std::log1p(yield / c.frequency)) / (1 - 1 / growth);
  return (redemption / std::pow(growth, c.left - 1) + coupon * coupons) / std::pow(growth, first) -
         accrued;
}

double Yield(const Coupons& c, double rate, double price, double redemption) {
  if (rate < 0 || price <= 0 || redemption <= 0) return kNoNumber;
  const double coupon = 100 * rate / c.frequency;
  if (c.left == 1) {
    const double paid = price + coupon * c.passed / c.length;
    return (redemption + coupon - paid) / paid * c.frequency * c.length / c.to_next;
  }
  return FindRoot([&](double yield) { return Price(c, rate, yield, redemption) - price; }, 0.05,
                  -c.frequency)
      .value_or(kNoNumber);
}

double Duration(Call& call, bool is_modified) {
  return OverCoupons(call, 4, [&](const Coupons& c) {
    const double growth = 1 + call[3].number() / c.frequency;
    if (call[2].number() < 0 || growth < 1 || !call.Spend(40.0 * c.left)) return kNoNumber;
    double weighted = 0;
    double sum = 0;
    for (int i = 0; i < c.left; ++i) {
      const double time = i + (c.length - c.passed) / c.length;
      const double worth =
          (call[2].number() / c.frequency + (i + 1 == c.left ? 1 : 0)) / std::pow(growth, time);
      weighted += time * worth;
      sum += worth;
    }
    return weighted / sum / c.frequency / (is_modified ? growth : 1);
  });
}

// A security that pays all its interest at the end. The third argument is its issue.
double AtMaturity(const Call& call, bool wants_price) {
  const std::optional<Term> term = Term::Of(call, 5, 3);
  const double issue = std::floor(call[2].number());
  const double rate = call[3].number();
  const double given = call[4].number();
  if (!term || issue >= term->start || rate < 0 || given < 0 || (given == 0 && !wants_price))
    return kNoNumber;
  const double year = term->count.Year(issue, term->start);
  const double whole = term->count.Days(issue, term->end) / year;
  const double passed = term->count.Days(issue, term->start) / year;
  const double paid = 100 * (1 + whole * rate);
  if (wants_price) return paid / (1 + (whole - passed) * given) - 100 * passed * rate;
  return (paid / (given + 100 * passed * rate) - 1) / (whole - passed);
}

// How many coupon periods lie between two days, each by its own length.
double PeriodsBetween(Call& call, const DayCount& count, double start, double end, double anchor,
                      double frequency) {
  double periods = 0;
  while (start < end && call.Spend(400)) {
    const Coupons c(count, start, anchor, frequency);
    const double stop = std::min(c.next, end);
    periods += start == c.last && stop == c.next ? 1 : count.Days(start, stop) / c.length;
    start = stop;
  }
  return periods;
}

// The third argument is the last coupon, after which the final period is odd.
Value OddLast(Call& call, bool wants_price) {
  const std::optional<Term> term = Term::Of(call, 7, 3);
  const double last = std::floor(call[2].number());
  const double given = call[4].number();
  const double redemption = call[5].number();
  const double frequency = std::trunc(call[6].number());
  if (!term || last >= term->start || !IsFrequency(frequency) || call[3].number() < 0 ||
      given < 0 || (given == 0 && !wants_price) || redemption <= 0)
    return kNoNumber;
  if (call.calendar.DateOf(last).day >= 28) return Value::Unknown(why::kOddPeriod);
  // Here each period has its own length by the basis, and starts on the day that the last one did.
  const auto periods = [&](double from, double to) {
    double sum = 0;
    for (double start = last; start < to && call.Spend(400);) {
      const double end =
          call.calendar.AddMonths(call.calendar.DateOf(start), 12 / static_cast<int>(frequency));
      if (end > from)
        sum += term->count.Days(std::max(start, from), std::min(end, to)) /
               term->count.Days(start, end);
      start = end;
    }
    return sum;
  };
  const double coupon = 100 * call[3].number() / frequency;
  const double paid = redemption + periods(last, term->end) * coupon;
  const double accrued = periods(last, term->start) * coupon;
  const double left = periods(term->start, term->end) / frequency;
  return wants_price ? paid / (1 + left * given) - accrued : (paid / (given + accrued) - 1) / left;
}

// The third and fourth arguments are its issue and its first coupon, between which the period is
// odd.
double OddFirst(Call& call, bool wants_price) {
  const std::optional<Term> term = Term::Of(call, 8, 4);
  const double issue = std::floor(call[2].number());
  const double first = std::floor(call[3].number());
  const double given = call[5].number();
  const double redemption = call[6].number();
  const double frequency = std::trunc(call[7].number());
  if (!term || issue >= term->start || first <= term->start || first >= term->end ||
      !IsFrequency(frequency) || call[4].number() < 0 || given < 0 ||
      (given == 0 && !wants_price) || redemption <= 0)
    return kNoNumber;
  const Coupons regular(term->count, first, term->end, frequency);
  if (regular.last != first) return kNoNumber;
  const auto periods = [&](double from, double to) {
    return PeriodsBetween(call, term->count, from, to, first, frequency);
  };
  const double coupon = 100 * call[4].number() / frequency;
  const double odd = coupon * periods(issue, first);
  const double accrued = coupon * periods(issue, term->start);
  const double wait = periods(term->start, first);
  const auto price = [&](double yield) {
    return (odd + Price(regular, call[4].number(), yield, redemption)) /
               std::pow(1 + yield / frequency, wait) -
           accrued;
  };
  if (wants_price) return price(given);
  return FindRoot([&](double yield) { return price(yield) - given; }, 0.05, -frequency)
      .value_or(kNoNumber);
}

Value Accrued(Call& call, double issue, double first, double settlement, double rate) {
  const std::optional<DayCount> count = DayCount::Of(call.calendar, call[6].number());
  const double par = call.NumberOr(4, 1000);
  const double frequency = std::trunc(call[5].number());
  Value from_issue = call.Has(7) ? ToLogical(call[7]) : true;
  if (from_issue.is_error()) return from_issue;
  if (!count || !call.calendar.Has(issue) || !call.calendar.Has(first) ||
      !call.calendar.Has(settlement) || issue >= settlement || rate <= 0 || par <= 0 ||
      !IsFrequency(frequency))
    return Error::kNum;
  // Excel counts from the period that ends at the first coupon, or from the settlement's if that is
  // later.
  const bool is_later = settlement > first && from_issue.number() != 0;
  const Coupons own(*count, is_later ? settlement - 1 : std::max(first - 1, 0.0), first, frequency);
  const double length = Coupons(*count, std::max(first - 1, 0.0), first, frequency).length;
  const double start = std::max(issue, own.last);
  double periods = count->Days(start, settlement) / length;
  if (issue < own.last) {
    const Coupons odd(*count, issue, first, frequency);
    if (issue > odd.last) periods += count->Days(issue, odd.next) / odd.length;
    if (from_issue.number() != 0) periods += odd.left - own.left - (issue > odd.last ? 1 : 0);
  }
  return par * rate / frequency * periods;
}

// `of` gets the days, of which there may be a year's, and the third argument.
double OverBill(const Call& call, double (*of)(double days, double given)) {
  const std::optional<Term> term = Term::Of(call, 3);
  if (!term || call[2].number() <= 0 ||
      term->end > call.calendar.AddMonths(call.calendar.DateOf(term->start), 12))
    return kNoNumber;
  return of(term->end - term->start, call[2].number());
}

double BillPrice(double days, double discount) {
  return discount * days < 360 ? 100 * (1 - discount * days / 360) : kNoNumber;
}

// Beyond half a year, a bond would have paid a coupon.
double BillAsBond(double days, double discount) {
  const double gain = 100 / BillPrice(days, discount) - 1;
  if (days <= 182) return gain * 365 / days;
  const double years = days / std::max(days, 365.0);
  return (std::sqrt(years * years + (2 * years - 1) * gain) - years) / (years - 0.5);
}

// French straight-line depreciation.
double Amortized(const Call& call, double cost, double bought, double first_end, double salvage,
                 double period) {
  const std::optional<DayCount> count = DayCount::Of(call.calendar, call[6].number());
  const double yearly = cost * call[5].number();
  if (!count || count->basis == Basis::kActual360 || !call.calendar.Has(bought) ||
      !call.calendar.Has(first_end) || bought > first_end || cost <= 0 || salvage < 0 ||
      salvage > cost || period < 0 || yearly <= 0)
    return kNoNumber;
  const double years = count->Days(bought, first_end) / count->Year(bought, bought);
  const double first = std::min(yearly * (years == 0 ? 1 : years), cost - salvage);
  return period < 1
             ? first
             : std::clamp(cost - salvage - first - (std::trunc(period) - 1) * yearly, 0.0, yearly);
}

}  // namespace

Functions Securities() {
  return {
      {"COUPPCD", "N",
       [](Call& call) { return OverCoupons(call, 2, [](const Coupons& c) { return c.last; }); }},
      {"COUPNCD", "N",
       [](Call& call) { return OverCoupons(call, 2, [](const Coupons& c) { return c.next; }); }},
      {"COUPNUM", "N",
       [](Call& call) { return OverCoupons(call, 2, [](const Coupons& c) { return c.left; }); }},
      {"COUPDAYS", "N",
       [](Call& call) { return OverCoupons(call, 2, [](const Coupons& c) { return c.length; }); }},
      {"COUPDAYBS", "N",
       [](Call& call) { return OverCoupons(call, 2, [](const Coupons& c) { return c.passed; }); }},
      {"COUPDAYSNC", "N",
       [](Call& call) { return OverCoupons(call, 2, [](const Coupons& c) { return c.to_next; }); }},
      {"PRICE", "N",
       [](Call& call, double, double, double rate, double yield, double redemption) {
         if (rate < 0 || yield < 0 || redemption <= 0) return kNoNumber;
         return OverCoupons(call, 5,
                            [&](const Coupons& c) { return Price(c, rate, yield, redemption); });
       }},
      {"YIELD", "N",
       [](Call& call, double, double, double rate, double price, double redemption) {
         return OverCoupons(call, 5,
                            [&](const Coupons& c) { return Yield(c, rate, price, redemption); });
       }},
      {"DURATION", "N", [](Call& call) { return Duration(call, false); }},
      {"MDURATION", "N", [](Call& call) { return Duration(call, true); }},
      {"PRICEMAT", "N", [](Call& call) { return AtMaturity(call, true); }},
      {"YIELDMAT", "N", [](Call& call) { return AtMaturity(call, false); }},
      {"ODDFPRICE", "N", [](Call& call) { return OddFirst(call, true); }},
      {"ODDFYIELD", "N", [](Call& call) { return OddFirst(call, false); }},
      {"ODDLPRICE", "N", [](Call& call) { return OddLast(call, true); }},
      {"ODDLYIELD", "N", [](Call& call) { return OddLast(call, false); }},
      {"ACCRINT", "NNNNNNNv",
       [](Call& call, double issue, double first, double settlement, double rate) {
         return Accrued(call, std::floor(issue), std::floor(first), std::floor(settlement), rate);
       }},
      {"ACCRINTM", "N",
       [](Call& call) {
         return OverYears(call,
                          [](double years, double rate, double par) { return par * rate * years; });
       }},
      {"DISC", "N",
       [](Call& call) {
         return OverYears(call, [](double years, double price, double end) {
           return (1 - price / end) / years;
         });
       }},
      {"INTRATE YIELDDISC", "N",
       [](Call& call) {
         return OverYears(call, [](double years, double price, double end) {
           return (end / price - 1) / years;
         });
       }},
      {"PRICEDISC", "N",
       [](Call& call) {
         return OverYears(call, [](double years, double discount, double end) {
           return end * (1 - discount * years);
         });
       }},
      {"RECEIVED", "N",
       [](Call& call) {
         return OverYears(call, [](double years, double paid, double discount) {
           return discount * years < 1 ? paid / (1 - discount * years) : kNoNumber;
         });
       }},
      {"TBILLPRICE", "N", [](Call& call) { return OverBill(call, BillPrice); }},
      {"TBILLEQ", "N", [](Call& call) { return OverBill(call, BillAsBond); }},
      {"TBILLYIELD", "N",
       [](Call& call) {
         return OverBill(
             call, [](double days, double price) { return (100 - price) / price * 360 / days; });
       }},
      {"AMORLINC", "N",
       [](Call& call, double cost, double bought, double first_end, double salvage, double period) {
         return Amortized(call, cost, std::floor(bought), std::floor(first_end), salvage, period);
       }},
  };
}

}  // namespace lastmile::calc
