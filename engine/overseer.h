// Lets whoever gave a thread long work bound its time and memory.
#pragma once

#include <cstddef>
#include <utility>

#include "absl/status/status.h"

namespace lastmile {

class Overseer {
 public:
  virtual ~Overseer() = default;

  // A part of the work begins, which is refused or permitted by itself. Others may wait for it.
  virtual void BeginPart(bool /*is_last*/) {}
  // OK if the work may go on, and take so many more bytes. It is asked very often.
  virtual absl::Status Permit(size_t bytes) = 0;
};

// While it lasts, its thread's work answers to an overseer. Long loops ask, and end early once the
// answer is no. What the work then gives is incomplete, and must be dropped for the status.
class Oversight {
 public:
  // With none, all is permitted.
  explicit Oversight(Overseer* overseer)
      : overseer_(overseer), outer_(std::exchange(current, this)) {}
  Oversight(const Oversight&) = delete;
  Oversight& operator=(const Oversight&) = delete;
  ~Oversight() { current = outer_; }

  // The first refusal stands for all that is asked later.
  static absl::Status Permit(size_t bytes = 0) {
    if (current == nullptr || current->overseer_ == nullptr) return absl::OkStatus();
    if (current->status_.ok()) current->status_ = current->overseer_->Permit(bytes);
    return current->status_;
  }
  static bool Halted() { return !Permit().ok(); }

  // It asks nothing.
  bool has_halted() const { return !status_.ok(); }

 private:
  static inline thread_local Oversight* current = nullptr;

  Overseer* const overseer_;
  Oversight* const outer_;
  absl::Status status_;
};

}  // namespace lastmile
