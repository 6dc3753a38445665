// Hashes that stay the same from run to run, as stored files need.
#pragma once

#include <endian.h>

#include <cstdint>
#include <cstring>

#include "absl/strings/string_view.h"

namespace lastmile {

constexpr uint64_t MixHash(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15ULL + 0x632BE59BD9B4E019ULL;
  return hash ^ (hash >> 29);
}

inline uint64_t HashText(absl::string_view text, uint64_t hash = 0) {
  uint64_t word = 0;
  size_t at = 0;
  for (; at + sizeof(word) <= text.size(); at += sizeof(word)) {
    std::memcpy(&word, text.data() + at, sizeof(word));
    word = be64toh(word);
    hash = MixHash(hash, word);
  }
  for (; at < text.size(); ++at) word = word << 8 | static_cast<uint8_t>(text[at]);
  return MixHash(MixHash(hash, word), text.size());
}

}  // namespace lastmile
