// Dates and times as serial numbers, in either of a workbook's two systems.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"

namespace lastmile::calc {

inline constexpr int kSecondsInDay = 86'400;

struct Date {
  int year = 0;
  int month = 0;
  int day = 0;
};

bool IsLeapYear(int64_t year);
int DaysInMonth(int64_t year, int month);

// The 1900 system has a 0 January and a 29 February 1900, as Excel has.
struct Calendar {
  // Whether a serial number falls before the year 10000.
  bool Has(double serial) const { return serial >= 0 && serial < SerialOf(10'000, 1, 1); }
  // Of its whole part.
  Date DateOf(double serial) const;
  // Months and days beyond their range count on into the next.
  double SerialOf(int64_t year, int64_t month, int64_t day) const;
  // From 0 for Sunday.
  int WeekdayOf(double serial) const;
  // The same day so many months on, or that month's last if it is shorter.
  double AddMonths(Date date, int64_t months) const;

  // A date, a time or both, as one types them in English (United States).
  std::optional<double> Parse(absl::string_view text) const;
  // As files and flags write them: 2024-03-01, or 2024-03-01T09:30:00.
  std::optional<double> ParseIso(absl::string_view text) const;

  bool from_1904 = false;
  int this_year = 1900;  // For a date that is typed without one.
};

// To the nearest second, and up to kSecondsInDay.
int SecondOfDay(double serial);

// Months count from 1, and days from 0 for Sunday.
absl::string_view MonthName(int month);
absl::string_view DayName(int weekday);

}  // namespace lastmile::calc
