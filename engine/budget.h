// How much work and time one request has left.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/request.h"

namespace lastmile {

// Work is counted in states of a search, so that answers repeat. The clock is a backstop.
// For one thread at a time. The request must outlive it.
class Budget {
 public:
  Budget(const Request& request, uint32_t max_states) : request_(request), most_(max_states) {}

  // False once the states or the time are spent.
  bool Spend(size_t states) {
    // About a tenth of a millisecond of work, against tens of nanoseconds to read the clock.
    constexpr size_t kStatesPerClockCheck = 500;
    used_ += states;
    spent_ |= used_ > most_ || (request_.max_states != 0 && used_ > request_.max_states);
    if (used_ >= next_clock_check_) {
      next_clock_check_ = used_ + kStatesPerClockCheck;
      spent_ |= IsOutOfTime();
    }
    return !spent_;
  }

  bool spent() const { return spent_; }

  bool IsOutOfTime() const {
    return Request::Clock::now() >= request_.deadline ||
           (request_.cancelled != nullptr && request_.cancelled->load());
  }

 private:
  const Request& request_;
  const uint32_t most_;
  size_t used_ = 0;
  size_t next_clock_check_ = 0;
  bool spent_ = false;
};

}  // namespace lastmile
