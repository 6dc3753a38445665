// Finds the names that are a few typing slips away from a word.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace lastmile {

// A sorted list walked as a trie: a prefix that is already too far from the word
// rules out every name that starts with it. Safe to share once sealed.
class SpellingIndex {
 public:
  struct Match {
    uint32_t value;
    // Insertions, deletions, changes and swaps of neighbours, ignoring letter case.
    int distance;
  };

  void Add(absl::string_view name, uint32_t value);
  // Call once, after the last Add.
  void Seal();

  // The nearest first. `compared`, if given, is raised by the number of names looked at.
  std::vector<Match> Near(absl::string_view word, int max_distance,
                          size_t* compared = nullptr) const;

 private:
  struct Entry {
    std::u32string key;
    uint32_t value;
  };
  std::vector<Entry> entries_;
};

}  // namespace lastmile
