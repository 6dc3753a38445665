// What can be wrong with a text that nobody sees on the screen.
#pragma once

#include <optional>
#include <string>

#include "calc/values/coercion.h"

namespace lastmile::audit {

// A bit for each.
enum Blemish : uint8_t {
  kLeadingSpace = 1,
  kTrailingSpace = 2,
  kDoubleSpace = 4,
  kNoBreakSpace = 8,
  kControl = 16,  // Such as a line break.
  kAnySpace = kLeadingSpace | kTrailingSpace | kDoubleSpace,
};

// None for a value that is no text.
uint8_t BlemishesOf(const calc::Value& value);
// As "a trailing space". There must be one.
Wording DescribeBlemishes(uint8_t blemishes);
// As TRIM and CLEAN would leave it, with no-break spaces taken for spaces.
std::string Tidied(const std::string& text);

// The number, date or time that a text spells, its blemishes aside.
std::optional<double> NumberSpelt(const calc::Value& value, const calc::Calendar& calendar);
// Whether a text is how one would write that very number or date. "1.10" and "12E3" only read as
// one.
bool Spells(const calc::Value& text, const calc::Value& number, const calc::Calendar& calendar);
// Whether it is only digits with a sign or a point, and no more of them than a number keeps.
bool IsPlainNumber(const std::string& text);
// Digits after a zero, or very many, name a thing and do not count it.
bool IsCode(const std::string& text);

// Cells' formats are not read, so these go by the number alone.
bool IsYear(double number);
bool IsRecentDay(const calc::Value& value);

}  // namespace lastmile::audit
