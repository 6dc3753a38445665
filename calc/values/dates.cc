#include "calc/values/dates.h"

#include <cmath>
#include <string>

#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/civil_time.h"

namespace lastmile::calc {
namespace {

// Day 0, for every date from March 1900 on.
constexpr absl::CivilDay kEpoch(1899, 12, 30);
constexpr int kDaysTo1904 = 1462;
constexpr int kMissingLeapDay = 60;

// A number or a word of a typed date, with the mark before it.
struct DatePiece {
  bool is_number() const { return absl::ascii_isdigit(text[0]); }

  absl::string_view text;
  char mark = '\0';  // A space only if there is nothing else.
  int number = 0;
};
using DatePieces = absl::InlinedVector<DatePiece, 8>;

std::optional<DatePieces> SplitDate(absl::string_view text) {
  constexpr size_t kMostPieces = 8;
  DatePieces pieces;
  char mark = '\0';
  for (size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (!absl::ascii_isalnum(c)) {
      const bool has_mark = mark != '\0' && mark != ' ';
      if (c != ' ' && (has_mark || pieces.empty() || !absl::StrContains("/-,:.", c)))
        return std::nullopt;
      if (!has_mark) mark = c;
      ++at;
      continue;
    }
    const auto is_alike = absl::ascii_isdigit(c) ? absl::ascii_isdigit : absl::ascii_isalpha;
    const size_t start = at;
    while (at < text.size() && is_alike(text[at])) ++at;
    DatePiece piece = {text.substr(start, at - start), std::exchange(mark, '\0')};
    if (pieces.size() == kMostPieces || piece.text.size() > 9) return std::nullopt;
    if (piece.is_number()) std::ignore = absl::SimpleAtoi(piece.text, &piece.number);
    pieces.push_back(piece);
  }
  if (mark == ':') pieces.push_back({"0", mark});
  if (mark != '\0' && mark != ' ' && mark != ':') return std::nullopt;
  return pieces;
}

// 0 for AM and 12 for PM.
std::optional<int> HalfOfDay(const DatePiece& piece) {
  for (const char* word : {"am", "a", "pm", "p"}) {
    if (piece.mark == ' ' && absl::EqualsIgnoreCase(piece.text, word)) return *word == 'a' ? 0 : 12;
  }
  return std::nullopt;
}

std::optional<double> TimeFrom(absl::Span<const DatePiece> pieces) {
  constexpr int kMost = 9999;
  const std::optional<int> half = HalfOfDay(pieces.back());
  if (half) pieces.remove_suffix(1);
  double fraction = 0;
  const bool has_fraction = pieces.size() > 2 && pieces.back().mark == '.';
  if (has_fraction) {
    if (!pieces.back().is_number()) return std::nullopt;
    fraction =
        std::round(pieces.back().number / std::pow(10, pieces.back().text.size()) * 1e3) / 1e3;
    pieces.remove_suffix(1);
  }
  if (pieces.empty() || pieces.size() > 3) return std::nullopt;
  int parts[3] = {};
  // With a fraction, two numbers are minutes and seconds.
  size_t part = has_fraction && pieces.size() == 2 ? 1 : 0;
  for (const DatePiece& piece : pieces) {
    if (!piece.is_number() || piece.number > kMost ||
        (&piece != pieces.data() && piece.mark != ':'))
      return std::nullopt;
    parts[part++] = piece.number;
  }
  const int overflows = (parts[0] > (half ? 12 : 23)) + (parts[1] > 59) + (parts[2] > 59);
  if (overflows > (half ? 0 : 1)) return std::nullopt;
  const int hours = half ? parts[0] % 12 + *half : parts[0];
  return (hours * 3600 + parts[1] * 60 + parts[2] + fraction) / kSecondsInDay;
}

// 0 if it is none.
int MonthFrom(const DatePiece& piece) {
  if (piece.is_number()) return piece.text.size() <= 2 && piece.number <= 12 ? piece.number : 0;
  for (int month = 1; month <= 12 && piece.text.size() >= 3; ++month) {
    if (absl::StartsWithIgnoreCase(MonthName(month), piece.text)) return month;
  }
  return 0;
}

int YearFrom(const DatePiece& piece) {
  if (!piece.is_number() || piece.text.size() == 3 || piece.text.size() > 4) return 0;
  return piece.text.size() == 4 ? piece.number : piece.number + (piece.number < 30 ? 2000 : 1900);
}

std::optional<double> DateFrom(const Calendar& calendar, absl::Span<const DatePiece> pieces) {
  const auto date = [&](int year, const DatePiece& month_piece,
                        const DatePiece& day) -> std::optional<double> {
    const int month = MonthFrom(month_piece);
    if (year < (calendar.from_1904 ? 1904 : 1900) || month == 0 || day.text.size() > 2 ||
        day.number < 1 || day.number > DaysInMonth(year, month) + (year == 1900 && month == 2))
      return std::nullopt;
    return calendar.SerialOf(year, month, day.number);
  };
  if (pieces.size() < 2 || pieces.size() > 3) return std::nullopt;
  const DatePiece& first = pieces[0];
  const DatePiece& second = pieces[1];
  const bool has_name = !first.is_number() || !second.is_number();
  for (const DatePiece& piece : pieces.subspan(1)) {
    if (piece.mark == ':' || (!has_name && piece.mark != '/' && piece.mark != '-'))
      return std::nullopt;
  }
  const bool has_day_first = !second.is_number();
  const DatePiece& month = has_day_first ? second : first;
  const DatePiece& other = has_day_first ? first : second;
  if (pieces.size() == 2) {
    if (const std::optional<double> serial = date(calendar.this_year, month, other)) return serial;
    if (first.is_number() && first.text.size() == 4) return date(first.number, second, {"1", 0, 1});
    return has_day_first ? std::nullopt : date(YearFrom(other), month, {"1", 0, 1});
  }
  if (first.is_number() && first.text.size() == 4) return date(first.number, second, pieces[2]);
  // "March 1 2024" needs its comma.
  if (!first.is_number() && pieces[2].mark != ',') return std::nullopt;
  return date(YearFrom(pieces[2]), month, other);
}

}  // namespace

bool IsLeapYear(int64_t year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }

int DaysInMonth(int64_t year, int month) {
  constexpr int kDays[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  return kDays[month - 1] + (month == 2 && IsLeapYear(year) ? 1 : 0);
}

Date Calendar::DateOf(double serial) const {
  const auto days = static_cast<int64_t>(serial) + (from_1904 ? kDaysTo1904 : 0);
  if (days == 0) return {1900, 1, 0};
  if (days == kMissingLeapDay) return {1900, 2, 29};
  const absl::CivilDay day = kEpoch + days + (days < kMissingLeapDay ? 1 : 0);
  return {static_cast<int>(day.year()), day.month(), day.day()};
}

double Calendar::SerialOf(int64_t year, int64_t month, int64_t day) const {
  int64_t first = absl::CivilDay(year, month, 1) - kEpoch;
  if (first <= kMissingLeapDay) --first;
  return static_cast<double>(first + day - 1 - (from_1904 ? kDaysTo1904 : 0));
}

int Calendar::WeekdayOf(double serial) const {
  return static_cast<int>((static_cast<int64_t>(serial) + (from_1904 ? kDaysTo1904 : 0) + 6) % 7);
}

double Calendar::AddMonths(Date date, int64_t months) const {
  const absl::CivilMonth month = absl::CivilMonth(date.year, date.month) + months;
  return SerialOf(month.year(), month.month(),
                  std::min(date.day, DaysInMonth(month.year(), month.month())));
}

std::optional<double> Calendar::Parse(absl::string_view text) const {
  const std::optional<DatePieces> split = SplitDate(text);
  if (!split || split->size() < 2) return std::nullopt;
  const absl::Span<const DatePiece> pieces = *split;
  size_t time = 0;
  while (time + 1 < pieces.size() && pieces[time + 1].mark != ':' && !HalfOfDay(pieces[time + 1]))
    ++time;
  // A space may come before a time, but not before a date.
  if (time > 0 && text[0] == ' ') return std::nullopt;
  if (time + 1 == pieces.size()) return DateFrom(*this, pieces);
  if (time > 0 && pieces[time].mark != ' ') return std::nullopt;
  const std::optional<double> day = time == 0 ? 0 : DateFrom(*this, pieces.first(time));
  const std::optional<double> part = TimeFrom(pieces.subspan(time));
  return day && part ? std::optional(*day + *part) : std::nullopt;
}

std::optional<double> Calendar::ParseIso(absl::string_view text) const {
  if (text.size() < 8 || (text[4] != '-' && text[2] != ':')) return std::nullopt;
  return Parse(absl::StrReplaceAll(absl::StripSuffix(text, "Z"), {{"T", " "}}));
}

int SecondOfDay(double serial) {
  return static_cast<int>(std::round((serial - std::floor(serial)) * kSecondsInDay));
}

absl::string_view MonthName(int month) {
  constexpr const char* kNames[] = {"January",   "February", "March",    "April",
                                    "May",       "June",     "July",     "August",
                                    "September", "October",  "November", "December"};
  return kNames[month - 1];
}

absl::string_view DayName(int weekday) {
  constexpr const char* kNames[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                    "Thursday", "Friday", "Saturday"};
  return kNames[weekday];
}

}  // namespace lastmile::calc
