#include "calc/functions/allowance.h"

#include "calc/values/why_unknown.h"
#include "engine/overseer.h"

namespace lastmile::calc {

bool Allowance::Refuse(const Phrase& cause) {
  refusal_ = Value::Unknown(cause);
  until_check_ = 0;
  return false;
}

bool Allowance::is_late() const { return Clock::now() >= deadline_ || Oversight::Halted(); }

bool Allowance::Check() {
  constexpr int64_t kStepsBetweenChecks = 16'384;
  until_check_ = kStepsBetweenChecks;
  ++checks_;
  if (is_overspent()) return Refuse(why::kSteps);
  if (Shared::held_bytes > most_bytes_) return Refuse(why::kMemory);
  return !is_late() || Refuse(why::kTime);
}

bool Allowance::Affords(double values) {
  if (values > kLargestArray) return Refuse(why::kLargeArray);
  if (values * sizeof(Value) > static_cast<double>(most_bytes_ - Shared::held_bytes))
    return Refuse(why::kMemory);
  if (!Oversight::Permit(static_cast<size_t>(values) * sizeof(Value)).ok())
    return Refuse(why::kMemory);
  return Spend(static_cast<int64_t>(values) * 2);
}

}  // namespace lastmile::calc
