// Spreads independent steps over threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

#include "absl/functional/function_ref.h"
#include "engine/overseer.h"

namespace lastmile {

// Calls `step` with each number below `count`. The calling thread is one of `threads`, and does the
// share of any that cannot be started. If a step runs out of memory, the caller gets the exception.
// Steps are left out once the work is halted.
inline void InParallel(size_t count, size_t threads, absl::FunctionRef<void(size_t)> step) {
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t i = next++; i < count && !Oversight::Halted(); i = next++) step(i);
  };
  std::vector<std::future<void>> helpers;
  for (size_t i = 1; i < std::min(count, threads); ++i)
    helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

// The threads for a step that has `part` of the whole work, and spreads it in turn.
inline size_t ShareOf(size_t threads, size_t part, size_t whole) {
  return std::max<size_t>((threads * part + whole / 2) / whole, 1);
}

}  // namespace lastmile
