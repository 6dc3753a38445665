// The ways in which finance counts the days between two dates.
#pragma once

#include <optional>

#include "calc/values/dates.h"

namespace lastmile::calc {

// With the numbers that formulas give them.
enum class Basis : uint8_t { kUs360, kActual, kActual360, kActual365, kEuropean360 };

struct DayCount {
  // Nothing for a basis that Excel does not have.
  static std::optional<DayCount> Of(const Calendar& calendar, double basis);

  bool has_even_months() const { return basis == Basis::kUs360 || basis == Basis::kEuropean360; }
  double Days(double start, double end) const;
  // How long the year is taken to be, between these dates.
  double Year(double start, double end) const;
  double Years(double start, double end) const { return Days(start, end) / Year(start, end); }

  Calendar calendar;
  Basis basis;
};

// As DAYS360 has it, which differs from YEARFRAC at the end of February.
double Days360(const Calendar& calendar, double start, double end, bool is_european);

}  // namespace lastmile::calc
