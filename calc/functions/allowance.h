// What a calculation may spend. A formula that would spend more is unknown.
#pragma once

#include <chrono>
#include <cstdint>

#include "calc/values/value.h"

namespace lastmile::calc {

// A step is about what it takes to read one value. Steps are counted, so that answers repeat. The
// clock is a backstop for the whole workbook.
class Allowance {
 public:
  using Clock = std::chrono::steady_clock;

  static constexpr int64_t kStepsForFormula = 1'000'000'000;
  static constexpr int64_t kMostBytes = int64_t{1} << 30;  // Of texts and arrays.
  static constexpr int64_t kLargestArray = 1 << 24;
  static constexpr size_t kDeepestCalls = 4096;  // Of lambdas and names.

  Allowance(Clock::time_point deadline, int64_t steps_for_formula)
      : deadline_(deadline), steps_for_formula_(steps_for_formula) {}

  bool Spend(int64_t steps) {
    spent += steps;
    return (until_check_ -= steps) > 0 || Check();
  }
  // Before an array of so many values is made.
  bool Affords(double values);

  // Or its thread's work is halted.
  bool is_late() const;
  void Extend(Clock::time_point deadline) { deadline_ = deadline; }

  // Once either has said no: an unknown that says why.
  const Value& refusal() const { return refusal_; }
  bool is_overspent() const { return spent > steps_for_formula_; }

  // How often it has looked at the clock, which is every few microseconds of work.
  uint64_t checks() const { return checks_; }

  int64_t spent = 0;  // By the formula that is running.

 private:
  bool Check();
  bool Refuse(const Phrase& cause);

  Clock::time_point deadline_;
  const int64_t steps_for_formula_;
  const int64_t most_bytes_ = Shared::held_bytes + kMostBytes;
  int64_t until_check_ = 0;
  uint64_t checks_ = 0;
  Value refusal_;
};

}  // namespace lastmile::calc
