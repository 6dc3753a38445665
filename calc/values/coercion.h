// How one value is taken for another type, and how two are compared.
#pragma once

#include <optional>
#include <string>

#include "calc/values/dates.h"
#include "calc/values/value.h"

namespace lastmile::calc {

// As one types a number in English (United States): 1,200.5, $3, (4), 5%, 1 1/2, or a date.
std::optional<double> ParseNumber(absl::string_view text, const Calendar& calendar);
std::optional<bool> ParseLogical(absl::string_view text);
// What a cell holds once this is typed into it. A leading apostrophe makes it text.
Value ParseEntry(absl::string_view text, const Calendar& calendar);

// Each takes a single value, and gives one of its type or an error.
Value ToNumber(const Value& value, const Calendar& calendar);
Value ToLogical(const Value& value);
Value ToText(const Value& value);

// Of a single value, as a cell with no format shows it.
std::string Shown(const Value& value);
// As a formula would write it, with quotes around text.
std::string Written(const Value& value);

// Numbers come before text, text before logical values, and those before errors. A blank is like
// 0, "" or FALSE. Gives -1, 0 or 1.
int Compare(const Value& a, const Value& b);
// Whether that gives 0, but quicker.
bool Equal(const Value& a, const Value& b);
// As a look-up matches: of one type, and a number to its last bit.
bool SameKey(const Value& a, const Value& b);
// Equal for those.
uint64_t HashKey(const Value& value);

}  // namespace lastmile::calc
