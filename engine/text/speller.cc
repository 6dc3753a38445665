#include "engine/text/speller.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// In shorter words one letter makes another word: Jan and Jun, or Cost and Coast.
constexpr size_t kShortestSwapped = 3;
constexpr size_t kShortestWithInnerSlip = 6;

bool IsDigit(char32_t c) { return c >= '0' && c <= '9'; }
bool IsCapital(char32_t c) { return c >= 'A' && c <= 'Z'; }
bool IsSmall(char32_t c) { return c >= 'a' && c <= 'z'; }
// In scripts from here on, one character is a whole word or syllable.
bool IsAlphabetic(char32_t c) { return c < U'\u0900' && IsWordCharacter(c) && !IsDigit(c); }

// The word of a name in which a character lies, as [first, last).
std::pair<size_t, size_t> WordAround(const std::u32string& name, size_t at) {
  const auto joins = [&](size_t i) {
    const bool starts_word = IsCapital(name[i]) && (IsSmall(name[i - 1]) || IsSmall(name[i + 1]));
    return IsAlphabetic(name[i - 1]) && IsAlphabetic(name[i]) && !starts_word;
  };
  size_t first = at;
  size_t last = at + 1;
  while (first > 0 && joins(first)) --first;
  while (last < name.size() && joins(last)) ++last;
  return {first, last};
}

// As the ends of PlanB, RatingAAA and PhaseIV are.
bool IsLikeNumber(const std::u32string& word) {
  return word.find_first_not_of(word.front()) == std::u32string::npos ||
         word.find_first_not_of(U"ivx") == std::u32string::npos;
}

// Longer words are not names that someone typed, and would make the table large.
constexpr size_t kLongestWord = 80;
constexpr size_t kMostMatches = 6;
constexpr size_t kMostWordsInName = 8;
constexpr size_t kShortestPart = 3;
constexpr size_t kLongestPrefix = 4;
constexpr size_t kShortestDistinctive = 4;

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

// A name without its separators, and where each of its words after the first starts.
struct Words {
  explicit Words(absl::string_view name) {
    bool separated = false;
    for (size_t i = 0; i < name.size(); ++i) {
      const char c = name[i];
      if (absl::ascii_isascii(c) && !absl::ascii_isalnum(c)) {
        separated = true;
        continue;
      }
      const bool capital = absl::ascii_isupper(c) && i > 0 &&
                           (!absl::ascii_isupper(name[i - 1]) ||
                            (i + 1 < name.size() && absl::ascii_islower(name[i + 1])));
      const bool number = absl::ascii_isdigit(c) && i > 0 && absl::ascii_islower(name[i - 1]);
      if ((separated || capital || number) && !joined.empty() && starts.size() < kMostWordsInName) {
        starts.push_back(joined.size());
      }
      separated = false;
      joined += absl::ascii_tolower(c);
    }
  }

  std::string Stem() const {
    return starts.empty() || starts[0] > kLongestPrefix ? "" : joined.substr(starts[0]);
  }

  // Those that are long enough to mean something. A short prefix is not.
  std::vector<std::string> Each() const {
    std::vector<std::string> each;
    for (size_t i = Stem().empty() || starts[0] > kShortestPart ? 0 : 1; i <= starts.size(); ++i) {
      const size_t start = i == 0 ? 0 : starts[i - 1];
      const size_t end = i == starts.size() ? joined.size() : starts[i];
      if (end - start >= kShortestPart) each.push_back(joined.substr(start, end - start));
    }
    return each;
  }

  std::string joined;
  std::vector<size_t> starts;
};

}  // namespace

NameSlip CompareNames(absl::string_view typed, absl::string_view meant) {
  std::u32string a = ToCharacters(FoldCase(typed));
  std::u32string b = ToCharacters(FoldCase(meant));
  if (a == b) return NameSlip::kNone;
  if (a.size() > b.size()) {
    std::swap(a, b);
    std::swap(typed, meant);
  }
  const size_t head = std::mismatch(a.begin(), a.end(), b.begin()).first - a.begin();
  const size_t tail = std::min<size_t>(
      std::mismatch(a.rbegin(), a.rend(), b.rbegin()).first - a.rbegin(), a.size() - head);
  const std::u32string less = a.substr(head, a.size() - head - tail);
  const std::u32string more = b.substr(head, b.size() - head - tail);
  const std::u32string both = less + more;
  if (absl::c_any_of(both, IsDigit)) return NameSlip::kSibling;
  if (!absl::c_any_of(both, IsWordCharacter)) return NameSlip::kOther;
  const auto [first, last] = WordAround(ToCharacters(meant), head);
  const std::u32string word = ToCharacters(FoldCase(meant)).substr(first, last - first);
  if (IsLikeNumber(word) && more.size() <= word.size()) return NameSlip::kSibling;
  if (!absl::c_all_of(both, IsAlphabetic) || last - first < kShortestSwapped)
    return NameSlip::kOther;

  const bool swapped = less.size() == 2 && more == std::u32string{less[1], less[0]};
  const bool doubled = both.size() == 1 && head > first && b[head - 1] == b[head];
  if (swapped || doubled) return NameSlip::kSwap;
  if (more.size() > 1 || head == first || head + 1 == last || last - first < kShortestWithInnerSlip)
    return NameSlip::kOther;
  return less.empty() ? NameSlip::kInnerLetter : NameSlip::kWrongLetter;
}

Speller::Speller(std::vector<std::string> names)
    : names_(std::move(names)), words_([this] { return IndexWords(); }) {
  for (uint32_t index = 0; index < names_.size(); ++index)
    entries_.push_back({ToCharacters(FoldCase(names_[index])), index});
  absl::c_sort(entries_, [](const Entry& a, const Entry& b) {
    return std::tie(a.key, a.index) < std::tie(b.key, b.index);
  });
}

Speller::Match Speller::MatchOf(absl::string_view typed, uint32_t index, int slips) const {
  const std::string& name = names_[index];
  if (slips == 0) return {index, name, kRespeltDistance, true, true};
  Match match{index, name, static_cast<float>(slips)};
  if (slips > 1 || CompareNames(typed, name) == NameSlip::kSibling) return match;
  match.plain_anywhere = absl::c_is_permutation(FoldCase(typed), FoldCase(name));
  match.plain = match.plain_anywhere || CountCodePoints(typed) >= kShortestDistinctive;
  return match;
}

// The sorted list is walked as a trie: a prefix that is already too far from the word rules out
// every name that starts with it.
std::vector<Speller::Match> Speller::WithinSlips(absl::string_view typed, int most,
                                                 size_t* compared) const {
  std::vector<Match> matches;
  DistanceTable table(ToCharacters(FoldCase(typed)), most);
  std::u32string_view filled;  // The prefix whose rows the table holds.
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (compared != nullptr) ++*compared;
    const std::u32string& key = entry->key;
    size_t depth =
        std::mismatch(filled.begin(), filled.end(), key.begin(), key.end()).first - filled.begin();
    bool near = true;
    while (near && depth < key.size()) near = table.Fill(key, ++depth) <= most;
    filled = std::u32string_view(key).substr(0, depth);
    if (near) {
      const int distance = table.Distance(depth);
      if (distance <= most) matches.push_back(MatchOf(typed, entry->index, distance));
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
  return matches;
}

std::unique_ptr<Speller::WordIndex> Speller::IndexWords() const {
  auto all = std::make_unique<WordIndex>();
  for (uint32_t index = 0; index < names_.size(); ++index) {
    const auto add = [index](const std::string& key, Index* to) {
      if (key.size() < kShortestPart) return;
      std::vector<uint32_t>& found = (*to)[key];
      if (found.size() < kMostMatches) found.push_back(index);
    };
    const Words words(names_[index]);
    add(words.joined, &all->wholes);
    add(words.Stem(), &all->stems);
    for (const std::string& word : words.Each()) add(word, &all->words);
    for (const size_t start : words.starts) {
      add(words.joined.substr(0, start), &all->parts);
      add(words.joined.substr(start), &all->parts);
    }
  }
  return all;
}

void Speller::AddByWords(absl::string_view typed, std::vector<Match>* matches) const {
  const auto add = [&](const Index& from, const std::string& key, float distance) {
    const auto found = from.find(key);
    if (found == from.end()) return;
    for (const uint32_t index : found->second) {
      const Match match{index, names_[index], distance, distance < 1};
      const auto same = absl::c_find_if(*matches, [&](const Match& m) { return m.index == index; });
      if (same == matches->end()) {
        matches->push_back(match);
      } else if (distance < same->distance) {
        *same = match;
      }
    }
  };
  const Words words(typed);
  add(words_->wholes, words.joined, kRespeltDistance);
  add(words_->stems, words.joined, kOtherPrefixDistance);
  add(words_->stems, words.Stem(), kOtherPrefixDistance);
  add(words_->wholes, words.Stem(), kOtherPrefixDistance);
  add(words_->parts, words.joined, kLongerNameDistance);
  for (const size_t start : words.starts) {
    add(words_->wholes, words.joined.substr(0, start), kShorterNameDistance);
    add(words_->wholes, words.joined.substr(start), kShorterNameDistance);
  }
  if (!matches->empty()) return;
  // A name that was changed keeps some of its words.
  std::map<uint32_t, size_t> shared;
  const std::vector<std::string> each = words.Each();
  for (const std::string& word : each) {
    const auto found = words_->words.find(word);
    for (size_t i = 0; found != words_->words.end() && i < found->second.size(); ++i)
      ++shared[found->second[i]];
  }
  for (const auto& [index, count] : shared) {
    const size_t most = std::max(each.size(), Words(names_[index]).Each().size());
    if (2 * count < most) continue;
    const float lacked = 1 - static_cast<float>(count) / static_cast<float>(most);
    matches->push_back({index, names_[index], kSharedWordsDistance + std::max(lacked, 0.0F)});
  }
}

std::vector<Speller::Match> Speller::Like(absl::string_view typed, Reach reach,
                                          size_t* compared) const {
  const size_t length = CountCodePoints(typed) + (reach == kSlips ? 0 : 2);
  if (length > kLongestWord) return {};
  std::vector<Match> matches = WithinSlips(typed, length >= 7 ? 2 : length >= 3 ? 1 : 0, compared);
  if (reach == kWords) AddByWords(typed, &matches);
  absl::c_stable_sort(matches,
                      [](const Match& a, const Match& b) { return a.distance < b.distance; });
  matches.resize(std::min(matches.size(), kMostMatches));
  return matches;
}

}  // namespace lastmile
