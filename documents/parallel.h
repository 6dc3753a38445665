// Spreads independent steps over threads.
#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"

namespace lastmile {

// Calls `step` with each number below `count`. The calling thread is one of `threads`.
inline void InParallel(size_t count, size_t threads, absl::FunctionRef<void(size_t)> step) {
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t i = next++; i < count; i = next++) step(i);
  };
  std::vector<std::thread> helpers;
  for (size_t i = 1; i < std::min(count, threads); ++i) helpers.emplace_back(work);
  work();
  for (std::thread& helper : helpers) helper.join();
}

}  // namespace lastmile
