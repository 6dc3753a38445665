#include "calc/functions/criterion.h"

#include "absl/strings/strip.h"
#include "calc/values/coercion.h"

namespace lastmile::calc {

Criterion::Criterion(const Value& given, const Calendar& calendar, bool is_start)
    : calendar_(calendar), operand_(given.is_blank() ? 0 : given) {
  if (!given.is_text()) return;
  absl::string_view text = given.text();
  constexpr std::pair<const char*, Test> kMarks[] = {{"<>", kUnequal}, {"<=", kAtMost},
                                                     {">=", kAtLeast}, {"<", kLess},
                                                     {">", kMore},     {"=", kEqual}};
  for (const auto& [mark, test] : kMarks) {
    if (!absl::ConsumePrefix(&text, mark)) continue;
    test_ = test;
    is_start = false;
    break;
  }
  if (given.text().empty()) test_ = kEmptyOrNoText;
  operand_ = absl::StartsWith(text, "'") ? std::string(text) : ParseEntry(text, calendar);
  if (operand_.is_text() && test_ <= kUnequal && (is_start || Wildcard::IsIn(text)))
    pattern_.emplace(operand_.text() + (is_start ? "*" : ""));
}

bool Criterion::Equals(const Value& value) const {
  if (pattern_) return value.is_text() && pattern_->Matches(value.text());
  return SameKey(value, operand_);
}

bool Criterion::Matches(const Value& value) const {
  if (test_ == kEmptyOrNoText) return value.is_blank() || (value.is_text() && value.text().empty());
  // Only "=" takes text for the number that it reads as.
  if (test_ == kEqual && operand_.is_number() && value.is_text())
    return ParseNumber(value.text(), calendar_) == operand_.number();
  if (test_ <= kUnequal) return Equals(value) == (test_ == kEqual);
  if (value.type() != operand_.type() || value.is_blank()) return false;
  const int order =
      value.is_number()
          ? (value.number() > operand_.number()) - (value.number() < operand_.number())
      : value.is_error() ? static_cast<int>(value.error()) - static_cast<int>(operand_.error())
                         : Compare(value, operand_);
  if (order == 0) return test_ == kAtMost || test_ == kAtLeast;
  return (order < 0) == (test_ == kLess || test_ == kAtMost);
}

}  // namespace lastmile::calc
