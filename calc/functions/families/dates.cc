// Dates, times and working days.
#include <bitset>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "calc/functions/day_counts.h"
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/values/text.h"

namespace lastmile::calc {
namespace {

Value Serial(const Call& call, double serial) {
  return call.calendar.Has(serial) ? serial : kNoNumber;
}

// A time that rounds to midnight belongs to the next day.
double DayOf(double serial) {
  return std::floor(serial) + (SecondOfDay(serial) == kSecondsInDay ? 1 : 0);
}

Value DatePart(const Call& call, double serial, int Date::*part) {
  return call.calendar.Has(serial) ? Value(call.calendar.DateOf(DayOf(serial)).*part) : Error::kNum;
}

Value TimePart(const Call& call, double serial, int seconds, int count) {
  return call.calendar.Has(serial) ? Value(SecondOfDay(serial) / seconds % count) : Error::kNum;
}

Value MakeDate(const Call& call, double year, double month, double day) {
  year = std::floor(year);
  if (year < 0 || year > 9999 || std::abs(month) >= 32767) return Error::kNum;
  // Excel keeps the day in sixteen bits.
  const double days = day < -32768 || day > 32767 ? 32767 : std::trunc(day);
  return Serial(
      call, call.calendar.SerialOf(static_cast<int>(year < 1900 ? year + 1900 : year),
                                   static_cast<int>(std::floor(month)), static_cast<int>(days)));
}

Value MakeTime(double hour, double minute, double second) {
  const double seconds = std::trunc(hour) * 3600 + std::trunc(minute) * 60 + std::trunc(second);
  if (seconds < 0 || std::max({hour, minute, second}) >= 32768) return Error::kNum;
  return std::fmod(seconds, kSecondsInDay) / kSecondsInDay;
}

Value ParsedPart(const Call& call, const Value& text, bool wants_time) {
  const std::optional<double> serial =
      text.is_text() ? call.calendar.Parse(absl::StripAsciiWhitespace(text.text())) : std::nullopt;
  if (!serial) return Error::kValue;
  return wants_time ? *serial - std::floor(*serial) : std::floor(*serial);
}

Value MonthsOn(const Call& call, double serial, double months, bool to_end) {
  if (!call.calendar.Has(serial) || std::abs(months) > 120'000) return Error::kNum;
  Date date = call.calendar.DateOf(serial);
  if (to_end) date.day = 31;
  return Serial(call, call.calendar.AddMonths(date, static_cast<int>(months)));
}

// From 0 for Sunday, by the type that WEEKDAY and WEEKNUM take.
std::optional<int> FirstDayOfWeek(double type) {
  if (type >= 1 && type < 3) return static_cast<int>(type) - 1;
  return type >= 11 && type < 18 ? std::optional((static_cast<int>(type) - 10) % 7) : std::nullopt;
}

Value Weekday(const Call& call, double serial, double type) {
  const bool is_from_zero = std::trunc(type) == 3;
  const std::optional<int> first = is_from_zero ? 1 : FirstDayOfWeek(type);
  if (!first || !call.calendar.Has(serial)) return Error::kNum;
  return (call.calendar.WeekdayOf(DayOf(serial)) - *first + 7) % 7 + (is_from_zero ? 0 : 1);
}

Value WeekNumber(const Call& call, double serial, double type) {
  const Calendar& calendar = call.calendar;
  if (!calendar.Has(serial)) return Error::kNum;
  serial = std::floor(serial);
  if (std::trunc(type) == 21) {
    // A week belongs to the year that its Thursday is in.
    const double thursday = serial - (calendar.WeekdayOf(serial) + 6) % 7 + 3;
    if (thursday < 1) return calendar.from_1904 ? 53 : 52;
    return std::floor((thursday - calendar.SerialOf(calendar.DateOf(thursday).year, 1, 1)) / 7) + 1;
  }
  const std::optional<int> first = FirstDayOfWeek(type);
  if (!first) return Error::kNum;
  const double new_year = calendar.SerialOf(calendar.DateOf(serial).year, 1, 1);
  return std::floor((serial - new_year + (calendar.WeekdayOf(new_year) - *first + 7) % 7) / 7) + 1;
}

Value DateDifference(const Calendar& calendar, double start, double end, Text unit) {
  start = std::floor(start);
  end = std::floor(end);
  if (!calendar.Has(start) || !calendar.Has(end) || start > end) return Error::kNum;
  const Date a = calendar.DateOf(start);
  const Date b = calendar.DateOf(end);
  const int months = (b.year - a.year) * 12 + b.month - a.month - (b.day < a.day ? 1 : 0);
  if (SameText(unit, "D")) return end - start;
  if (SameText(unit, "M")) return months;
  if (SameText(unit, "Y")) return months / 12;
  if (SameText(unit, "YM")) return months % 12;
  if (SameText(unit, "MD"))
    return end - calendar.SerialOf(b.year, b.month - (b.day < a.day ? 1 : 0), a.day);
  if (!SameText(unit, "YD")) return Error::kNum;
  // The end is moved back to the start's year, or to the next.
  const double moved = calendar.SerialOf(a.year, b.month, b.day);
  return (moved >= start ? moved : calendar.SerialOf(a.year + 1, b.month, b.day)) - start;
}

class WorkingDays {
 public:
  // The last argument that the function may have is its holidays.
  WorkingDays(const Call& call, bool has_weekend) : calendar_(call.calendar) {
    ReadWeekend(has_weekend && call.Has(2) ? call[2] : 1);
    const size_t argument = has_weekend ? 3 : 2;
    if (!call.Has(argument)) return;
    const Sample given = SampleAt(call, argument, Counting::kStrict);
    if (given.error.is_error()) error = given.error;
    for (const double day : given.numbers) {
      if (!calendar_.Has(day)) error = Error::kNum;
      if (calendar_.Has(day) && !weekend_[calendar_.WeekdayOf(day)])
        holidays_.push_back(std::floor(day));
    }
    absl::c_sort(holidays_);
    holidays_.erase(std::unique(holidays_.begin(), holidays_.end()), holidays_.end());
  }

  Value Count(double start, double end) const {
    if (error.is_error()) return error;
    if (!calendar_.Has(start) || !calendar_.Has(end)) return Error::kNum;
    const auto [first, last] = std::minmax({std::floor(start), std::floor(end)});
    return (first < std::floor(start) ? -1 : 1) * Between(first, last);
  }

  Value After(double start, double days) const {
    if (error.is_error() || weekend_.all()) return error.is_error() ? error : Error::kValue;
    if (!calendar_.Has(start)) return Error::kNum;
    start = std::floor(start);
    days = std::floor(days);
    // The nearest day by which there have been so many, by halving.
    const double step = days < 0 ? -1 : 1;
    const double farthest = days < 0 ? start : calendar_.SerialOf(9999, 12, 31) - start;
    double low = 0;
    for (double high = farthest + 1; days != 0 && low < high;) {
      const double middle = std::floor((low + high) / 2);
      const double count =
          days < 0 ? Between(start - middle, start - 1) : Between(start + 1, start + middle);
      if (count < std::abs(days))
        low = middle + 1;
      else
        high = middle;
    }
    return low > farthest ? kNoNumber : start + step * low;
  }

  Value error;

 private:
  void ReadWeekend(const Value& given) {
    if (given.is_text()) {
      const std::string& days = given.text();
      if (days.size() != 7 || days.find_first_not_of("01") != days.npos) error = Error::kValue;
      for (size_t i = 0; i < days.size(); ++i) weekend_[(i + 1) % 7] = days[i] == '1';
    } else if (const double code = given.number(); code >= 1 && code < 8) {
      weekend_.set((static_cast<int>(code) + 5) % 7).set((static_cast<int>(code) + 6) % 7);
    } else if (code >= 11 && code < 18) {
      weekend_.set(static_cast<int>(code) - 11);
    } else {
      error = Error::kNum;
    }
  }

  // With both ends.
  double Between(double first, double last) const {
    const auto days = static_cast<int>(last - first + 1);
    int count = days / 7 * static_cast<int>(7 - weekend_.count());
    for (int i = 0; i < days % 7; ++i) count += weekend_[calendar_.WeekdayOf(first + i)] ? 0 : 1;
    return count - static_cast<double>(absl::c_upper_bound(holidays_, last) -
                                       absl::c_lower_bound(holidays_, first));
  }

  const Calendar& calendar_;
  std::bitset<7> weekend_;  // From Sunday.
  Numbers holidays_;        // In order, and none at a weekend.
};

Value YearFraction(const Calendar& calendar, double start, double end, double basis) {
  const std::optional<DayCount> count = DayCount::Of(calendar, basis);
  if (!count || !calendar.Has(start) || !calendar.Has(end)) return Error::kNum;
  return count->Years(std::floor(std::min(start, end)), std::floor(std::max(start, end)));
}

}  // namespace

Functions Dates() {
  return {
      {"NOW", "", [](Call& call) { return call.Now().value_or(0); }},
      {"TODAY", "", [](Call& call) { return std::floor(call.Now().value_or(0)); }},
      {"DATE", "n",
       [](Call& call, double year, double month, double day) {
         return MakeDate(call, year, month, day);
       }},
      {"TIME", "n",
       [](double hour, double minute, double second) { return MakeTime(hour, minute, second); }},
      {"DATEVALUE", "v",
       [](Call& call, const Value& text) { return ParsedPart(call, text, false); }},
      {"TIMEVALUE", "v",
       [](Call& call, const Value& text) { return ParsedPart(call, text, true); }},
      {"YEAR", "n", [](Call& call, double day) { return DatePart(call, day, &Date::year); }},
      {"MONTH", "n", [](Call& call, double day) { return DatePart(call, day, &Date::month); }},
      {"DAY", "n", [](Call& call, double day) { return DatePart(call, day, &Date::day); }},
      {"HOUR", "n", [](Call& call, double time) { return TimePart(call, time, 3600, 24); }},
      {"MINUTE", "n", [](Call& call, double time) { return TimePart(call, time, 60, 60); }},
      {"SECOND", "n", [](Call& call, double time) { return TimePart(call, time, 1, 60); }},
      {"EDATE", "N",
       [](Call& call, double day, double months) { return MonthsOn(call, day, months, false); }},
      {"EOMONTH", "N",
       [](Call& call, double day, double months) { return MonthsOn(call, day, months, true); }},
      {"WEEKDAY", "n",
       [](Call& call, double day, Maybe type) { return Weekday(call, day, type.value_or(1)); }},
      {"WEEKNUM", "N",
       [](Call& call, double day, Maybe type) { return WeekNumber(call, day, type.value_or(1)); }},
      {"ISOWEEKNUM", "n", [](Call& call, double day) { return WeekNumber(call, day, 21); }},
      {"DAYS", "n",
       [](Call& call, double end, double start) {
         return call.calendar.Has(start) && call.calendar.Has(end)
                    ? std::floor(end) - std::floor(start)
                    : kNoNumber;
       }},
      {"DAYS360", "nnb",
       [](Call& call, double start, double end, bool is_european) {
         if (!call.calendar.Has(start) || !call.calendar.Has(end)) return kNoNumber;
         return Days360(call.calendar, start, end, is_european);
       }},
      {"DATEDIF", "nns",
       [](Call& call, double start, double end, Text unit) {
         return DateDifference(call.calendar, start, end, unit);
       }},
      {"YEARFRAC", "N",
       [](Call& call, double start, double end, double basis) {
         return YearFraction(call.calendar, start, end, basis);
       }},
      {"NETWORKDAYS", "NNw",
       [](Call& call, double start, double end) {
         return WorkingDays(call, false).Count(start, end);
       }},
      {"NETWORKDAYS.INTL", "NNvw",
       [](Call& call, double start, double end) {
         return WorkingDays(call, true).Count(start, end);
       }},
      {"WORKDAY", "NNw",
       [](Call& call, double start, double days) {
         return WorkingDays(call, false).After(start, days);
       }},
      {"WORKDAY.INTL", "NNvw",
       [](Call& call, double start, double days) {
         return WorkingDays(call, true).After(start, days);
       }},
  };
}

}  // namespace lastmile::calc
