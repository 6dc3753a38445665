// Hashes that stay the same from run to run, as stored files need.
#pragma once

#include <cstdint>

#include "absl/strings/string_view.h"

namespace lastmile {

constexpr uint64_t MixHash(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15ULL + 0x632BE59BD9B4E019ULL;
  return hash ^ (hash >> 29);
}

inline uint64_t HashText(absl::string_view text, uint64_t hash = 0) {
  uint64_t word = 0;
  unsigned filled = 0;
  for (const char c : text) {
    word = word << 8 | static_cast<uint8_t>(c);
    if (++filled % 8 == 0) hash = MixHash(hash, word);
  }
  return MixHash(MixHash(hash, word), text.size());
}

}  // namespace lastmile
