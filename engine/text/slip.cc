#include <algorithm>

#include "absl/algorithm/container.h"
#include "engine/text/speller.h"
#include "engine/text/unicode.h"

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

}  // namespace lastmile
