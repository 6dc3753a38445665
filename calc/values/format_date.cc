#include <cmath>

#include "absl/strings/str_cat.h"
#include "calc/values/number_format.h"

namespace lastmile::calc {
namespace {

using FormatItem = FormatSection::Item;

std::string Padded(int64_t number, size_t width) {
  const std::string digits = absl::StrCat(number);
  return std::string(width - std::min(width, digits.size()), '0') + digits;
}

// Three letters give a name's start, and four all of it.
std::string NumberOrName(int number, absl::string_view name, size_t letters) {
  return letters <= 2 ? Padded(number, letters) : std::string(name.substr(0, letters == 3 ? 3 : 9));
}

}  // namespace

std::optional<std::string> FormatDate(const FormatSection& section, double serial,
                                      const Calendar& calendar) {
  // The only digits are those of a second's fraction.
  int64_t ticks_in_second = 1;
  for (size_t i = 0; i < section.items.size(); ++i) {
    if (section.items[i].kind != FormatItem::kDigit) continue;
    const FormatItem::Kind before = i == 0 ? FormatItem::kLiteral : section.items[i - 1].kind;
    if (section.items[i].text != "0" || ticks_in_second == 1000 ||
        (before != FormatItem::kPoint && before != FormatItem::kDigit))
      return std::nullopt;
    ticks_in_second *= 10;
  }
  if (!calendar.Has(serial)) return std::nullopt;
  const int64_t ticks = std::llround(serial * kSecondsInDay * static_cast<double>(ticks_in_second));
  const int64_t seconds = ticks / ticks_in_second;
  const int64_t days = seconds / kSecondsInDay;
  const Date date = calendar.DateOf(static_cast<double>(days));
  const int64_t hour = seconds / 3600 % 24;
  const bool has_halves = section.Has(FormatItem::kHalfOfDay);

  std::string text;
  for (const FormatItem& item : section.items) {
    const size_t size = item.text.size();
    if (item.kind == FormatItem::kDigit) {
      text += static_cast<char>('0' + ticks / (ticks_in_second /= 10) % 10);
    } else if (item.kind == FormatItem::kHalfOfDay) {
      text += size == 3 ? item.text.substr(hour < 12 ? 0 : 2, 1) : hour < 12 ? "AM" : "PM";
    } else if (item.kind == FormatItem::kElapsed) {
      text += Padded(seconds / (item.text[0] == 'h' ? 3600 : item.text[0] == 's' ? 1 : 60), size);
    } else if (item.kind != FormatItem::kDate) {
      text += item.text;
    } else if (item.text[0] == 'y') {
      text += size > 2 ? Padded(date.year, 4) : Padded(date.year % 100, 2);
    } else if (item.text[0] == 'm') {
      text += NumberOrName(date.month, MonthName(date.month).substr(0, size == 5 ? 1 : 9), size);
    } else if (item.text[0] == 'd') {
      text += NumberOrName(date.day, DayName(calendar.WeekdayOf(static_cast<double>(days))), size);
    } else {
      const int64_t part = item.text[0] == 's'   ? seconds % 60
                           : item.text[0] == 'n' ? seconds / 60 % 60
                           : has_halves          ? (hour + 11) % 12 + 1
                                                 : hour;
      text += Padded(part, std::min<size_t>(size, 2));
    }
  }
  return text;
}

}  // namespace lastmile::calc
