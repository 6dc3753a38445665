// A test such as ">=10" or "a*", as COUNTIF and the database functions take it.
#pragma once

#include <optional>

#include "calc/values/dates.h"
#include "calc/values/text.h"
#include "calc/values/value.h"

namespace lastmile::calc {

class Criterion {
 public:
  // In a database's criteria, plain text need only start a value.
  Criterion(const Value& given, const Calendar& calendar, bool is_start = false);

  bool Matches(const Value& value) const {
    if (!value.is_number() || !operand_.is_number()) return MatchesOther(value);
    return Takes((value.number() > operand_.number()) - (value.number() < operand_.number()));
  }
  // If it asks for one value, and an index can find that. Otherwise null.
  const Value* key() const {
    return test_ == kEqual && !pattern_ && !operand_.is_blank() ? &operand_ : nullptr;
  }
  // In steps, for one value.
  double cost() const {
    return pattern_ ? 64 + 16 * static_cast<double>(operand_.text().size()) : 4;
  }

 private:
  // A bit for each of less, equal and more.
  enum Test : uint8_t { kEmptyOrNoText, kLess, kEqual, kAtMost, kMore, kUnequal, kAtLeast };

  bool Takes(int order) const { return (test_ >> (order + 1) & 1) != 0; }
  bool is_ordering() const { return test_ != kEqual && test_ != kUnequal; }
  bool MatchesOther(const Value& value) const;

  Calendar calendar_;
  Test test_ = kEqual;
  Value operand_;
  std::optional<Wildcard> pattern_;
};

}  // namespace lastmile::calc
