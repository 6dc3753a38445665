// Room for a part of many megabytes.
#pragma once

#include <sys/mman.h>

#include <memory>
#include <string>

namespace lastmile {

// An empty string with that capacity. It asks for huge pages, as being given small ones one by one
// takes longer than filling them.
inline std::string WithRoomFor(size_t bytes) {
  constexpr size_t kHugePage = size_t{2} << 20;
  std::string text;
  text.reserve(bytes);
  if (void* start = text.data(); std::align(kHugePage, kHugePage, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  return text;
}

}  // namespace lastmile
