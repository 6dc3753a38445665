// Runs one CheckFiles call within its time and memory.
#pragma once

#include <atomic>
#include <chrono>

#include "lastmile/v1/repair.pb.h"
#include "server/call.h"
#include "service/catalog.h"

namespace lastmile {

struct FileLimits {
  size_t memory = 0;  // For all that is unpacked, and made of it.
  std::chrono::steady_clock::time_point deadline;
  const std::atomic<bool>* aborted = nullptr;
};

// Takes the call's bytes, and works on the calling thread. A file that meets a limit gets an error
// in the response. `files` is told how many were sent.
absl::StatusOr<v1::CheckFilesResponse> CheckFilesOf(Call& call, const Catalog& catalog,
                                                    const FileLimits& limits, size_t* files);

}  // namespace lastmile
