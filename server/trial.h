// How much a formula may take outside the hard lane.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "engine/overseer.h"

namespace lastmile {

// A few milliseconds of search. A formula that needs more starts again in the hard lane.
inline constexpr uint32_t kTrialStates = 40'000;
// No trial bounds reading, parsing, binding or checking. So a request goes straight to the hard
// lane if it is larger than these, which also take a few milliseconds.
inline constexpr size_t kLongestQuickFormula = 8 << 10;
inline constexpr size_t kMostQuickCells = 2000;
inline constexpr size_t kLargestQuickRequest = 128 << 10;

// Bounds what a trial calculates, as its states bound what it searches.
class TrialOverseer final : public Overseer {
 public:
  absl::Status Permit(size_t bytes) override {
    constexpr size_t kMostBytes = 1 << 20;
    constexpr std::chrono::milliseconds kMostTime{5};
    if (!first_asked_) first_asked_ = Clock::now();
    const bool is_short = bytes <= kMostBytes && Clock::now() - *first_asked_ <= kMostTime;
    return is_short ? absl::OkStatus() : absl::DeadlineExceededError("the trial is over");
  }

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<Clock::time_point> first_asked_;
};

}  // namespace lastmile
