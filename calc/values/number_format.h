// The formats that TEXT takes, such as "#,##0.00" and "d mmm yyyy", in English (United States).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calc/values/dates.h"
#include "calc/values/value.h"

namespace lastmile::calc {

// One of the parts of a format that semicolons divide.
struct FormatSection {
  struct Item {
    enum Kind : uint8_t {
      kLiteral,
      kDigit,  // "0", "#" or "?".
      kPoint,
      kComma,
      kSlash,
      kExponent,  // "E+" or "E-".
      kGeneral,
      kText,     // "@".
      kDate,     // A run of one letter, in lower case. Minutes are "n".
      kElapsed,  // The same in square brackets.
      kHalfOfDay,
    };

    Kind kind;
    std::string text;
  };

  bool Has(Item::Kind kind) const;
  bool is_date() const { return Has(Item::kDate) || Has(Item::kElapsed) || Has(Item::kHalfOfDay); }

  std::vector<Item> items;
  int percents = 0;
  std::string comparison;  // As "<=" in "[<=100]". Empty if it has no condition.
  double bound = 0;
};

class NumberFormat {
 public:
  explicit NumberFormat(absl::string_view format);

  // Text, or #VALUE! where Excel refuses the format or the number, or unknown for a format in
  // another language or calendar.
  Value Apply(const Value& value, const Calendar& calendar) const;

 private:
  // Gives how much of `rest` it took.
  size_t TakeItem(absl::string_view rest);
  void TakeBrackets(absl::string_view inside);

  std::vector<FormatSection> sections_;
  Value refusal_;
};

// What the format is made of. The number has no sign.
std::string FormatFigure(const FormatSection& section, double number);
std::optional<std::string> FormatDate(const FormatSection& section, double serial,
                                      const Calendar& calendar);

}  // namespace lastmile::calc
