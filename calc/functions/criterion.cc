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
  if (operand_.is_text() && !is_ordering() && (is_start || Wildcard::IsIn(text)))
    pattern_.emplace(operand_.text() + (is_start ? "*" : ""));
}

bool Criterion::MatchesOther(const Value& value) const {
  if (test_ == kEmptyOrNoText) return value.is_blank() || (value.is_text() && value.text().empty());
  // Only "=" takes text for the number that it reads as.
  if (test_ == kEqual && operand_.is_number() && value.is_text())
    return ParseNumber(value.text(), calendar_) == operand_.number();
  if (pattern_) return (value.is_text() && pattern_->Matches(value.text())) == (test_ == kEqual);
  if (!is_ordering()) return SameKey(value, operand_) == (test_ == kEqual);
  if (value.type() != operand_.type() || value.is_blank()) return false;
  return Takes(value.is_error()
                   ? (value.error() > operand_.error()) - (value.error() < operand_.error())
                   : Compare(value, operand_));
}

}  // namespace lastmile::calc
