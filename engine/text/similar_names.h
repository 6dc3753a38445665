// Finds the names that a mistaken one may have meant: misspelt, shortened, lengthened, or with
// another prefix.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "engine/text/spelling.h"

namespace lastmile {

// Any thread may use one.
class SimilarNames {
 public:
  struct Match {
    uint32_t index;
    float distance;  // One typing slip is 1.
    bool plain;      // It could hardly be anything else.
  };

  explicit SimilarNames(absl::Span<const absl::string_view> names);

  // A few, the nearest first.
  std::vector<Match> Like(absl::string_view typed) const;

 private:
  using Index = absl::flat_hash_map<std::string, std::vector<uint32_t>>;

  SpellingIndex spelling_;
  // Keys are folded words, joined.
  Index wholes_;
  Index parts_;  // The first words of a name, and its last.
  Index stems_;  // What follows a short prefix, such as "var".
};

}  // namespace lastmile
