#include "calc/functions/day_counts.h"

#include <algorithm>
#include <tuple>

namespace lastmile::calc {
namespace {

bool EndsFebruary(const Date& date) {
  return date.month == 2 && date.day >= DaysInMonth(date.year, 2);
}

double EvenDays(const Date& a, const Date& b) {
  return (b.year - a.year) * 360 + (b.month - a.month) * 30 + b.day - a.day;
}

}  // namespace

std::optional<DayCount> DayCount::Of(const Calendar& calendar, double basis) {
  if (basis < 0 || basis >= 5) return std::nullopt;
  return DayCount{calendar, static_cast<Basis>(static_cast<int>(basis))};
}

double Days360(const Calendar& calendar, double start, double end, bool is_european) {
  Date a = calendar.DateOf(start);
  Date b = calendar.DateOf(end);
  if (a.day == 31 || (!is_european && EndsFebruary(a))) a.day = 30;
  if (b.day == 31 && (is_european || a.day == 30)) b.day = 30;
  return EvenDays(a, b);
}

double DayCount::Days(double start, double end) const {
  if (!has_even_months()) return end - start;
  if (basis == Basis::kEuropean360) return Days360(calendar, start, end, true);
  Date a = calendar.DateOf(start);
  Date b = calendar.DateOf(end);
  if ((b.day == 31 && a.day >= 30) || (EndsFebruary(a) && EndsFebruary(b))) b.day = 30;
  if (a.day == 31 || EndsFebruary(a)) a.day = 30;
  return EvenDays(a, b);
}

double DayCount::Year(double start, double end) const {
  if (basis != Basis::kActual) return basis == Basis::kActual365 ? 365 : 360;
  const Date a = calendar.DateOf(start);
  const Date b = calendar.DateOf(end);
  if (a.year == b.year) return IsLeapYear(a.year) ? 366 : 365;
  if (std::tuple(b.year - 1, b.month, b.day) > std::tuple(a.year, a.month, a.day)) {
    return (calendar.SerialOf(b.year + 1, 1, 1) - calendar.SerialOf(a.year, 1, 1)) /
           (b.year - a.year + 1);
  }
  const bool has_leap_day = (IsLeapYear(a.year) && a.month <= 2) ||
                            (IsLeapYear(b.year) && std::pair(b.month, b.day) >= std::pair(2, 29));
  return has_leap_day ? 366 : 365;
}

}  // namespace lastmile::calc
