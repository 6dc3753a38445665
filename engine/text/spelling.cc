#include "engine/text/spelling.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <tuple>

#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Longer words are not names that someone typed, and would make the table large.
constexpr size_t kLongestWord = 80;

// Edit distances from each prefix of a name (a row) to each prefix of the word.
class DistanceTable {
 public:
  DistanceTable(std::u32string word, int max_distance)
      : word_(std::move(word)),
        width_(word_.size() + 1),
        cells_(width_ * (width_ + max_distance + 1)) {
    std::iota(cells_.data(), cells_.data() + width_, 0);
  }

  // Fills the row for the first `depth` characters of `name`, and returns its least cell.
  int Fill(const std::u32string& name, size_t depth) {
    int* row = &cells_[depth * width_];
    const int* above = row - width_;
    const char32_t character = name[depth - 1];
    int least = row[0] = static_cast<int>(depth);
    for (size_t j = 1; j < width_; ++j) {
      const int change = character == word_[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (depth > 1 && j > 1 && character == word_[j - 2] && name[depth - 2] == word_[j - 1]) {
        row[j] = std::min(row[j], (above - width_)[j - 2] + 1);
      }
      least = std::min(least, row[j]);
    }
    return least;
  }

  int Distance(size_t depth) const { return cells_[depth * width_ + width_ - 1]; }

 private:
  std::u32string word_;
  size_t width_;
  std::vector<int> cells_;
};

}  // namespace

void SpellingIndex::Add(absl::string_view name, uint32_t value) {
  entries_.push_back({ToCharacters(FoldCase(name)), value});
}

void SpellingIndex::Seal() {
  std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.key, a.value) < std::tie(b.key, b.value);
  });
}

std::vector<SpellingIndex::Match> SpellingIndex::Near(absl::string_view word, int max_distance,
                                                      size_t* compared) const {
  std::vector<Match> matches;
  if (CountCodePoints(word) > kLongestWord) return matches;
  DistanceTable table(ToCharacters(FoldCase(word)), max_distance);
  std::u32string_view filled;  // The prefix whose rows the table holds.
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (compared != nullptr) ++*compared;
    const std::u32string& key = entry->key;
    size_t depth =
        std::mismatch(filled.begin(), filled.end(), key.begin(), key.end()).first - filled.begin();
    bool near = true;
    while (near && depth < key.size()) near = table.Fill(key, ++depth) <= max_distance;
    filled = std::u32string_view(key).substr(0, depth);
    if (near) {
      const int distance = table.Distance(depth);
      if (distance <= max_distance) matches.push_back({entry->value, distance});
      ++entry;
      continue;
    }
    // Most prefixes cover a few names, so gallop before bisecting.
    const auto shares_prefix = [&](const Entry& other) { return other.key.starts_with(filled); };
    ptrdiff_t step = 1;
    while (step < entries_.end() - entry && shares_prefix(entry[step])) step *= 2;
    entry = std::partition_point(entry + step / 2 + 1,
                                 entry + std::min(step, entries_.end() - entry), shares_prefix);
  }
  std::stable_sort(matches.begin(), matches.end(),
                   [](const Match& a, const Match& b) { return a.distance < b.distance; });
  return matches;
}

}  // namespace lastmile
