#include "calc/functions/allowance.h"

#include "engine/overseer.h"

namespace lastmile::calc {

bool Allowance::Refuse(const char* cause) {
  refusal_ = Value::Unknown(cause);
  until_check_ = 0;
  return false;
}

bool Allowance::is_late() const { return Clock::now() >= deadline_ || Oversight::Halted(); }

bool Allowance::Check() {
  constexpr int64_t kStepsBetweenChecks = 16'384;
  until_check_ = kStepsBetweenChecks;
  ++checks_;
  if (is_overspent()) return Refuse("it takes more steps than one formula may");
  if (Shared::held_bytes > most_bytes_) return Refuse("texts and arrays have used up 1 GiB");
  return !is_late() || Refuse("the time limit was reached");
}

bool Allowance::Affords(double values) {
  if (values > kLargestArray) return Refuse("it needs an array of more than 16,777,216 values");
  if (values * sizeof(Value) > static_cast<double>(most_bytes_ - Shared::held_bytes))
    return Refuse("texts and arrays have used up 1 GiB");
  if (!Oversight::Permit(static_cast<size_t>(values) * sizeof(Value)).ok())
    return Refuse("there is not enough memory for it");
  return Spend(static_cast<int64_t>(values) * 2);
}

}  // namespace lastmile::calc
