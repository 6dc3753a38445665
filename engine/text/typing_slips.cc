#include "engine/text/typing_slips.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "engine/text/speller.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

bool IsSmallLetter(char32_t c) {
  constexpr char32_t kEndOfAlphabets = 0x530;  // Latin, Greek and Cyrillic.
  if (c < 0x80) return c >= 'a' && c <= 'z';
  return c < kEndOfAlphabets && IsWordCharacter(c) && LowerCase(ToUtf8(c)) == ToUtf8(c);
}

bool IsCapitalLetter(char32_t c) { return LowerCase(ToUtf8(c)) != ToUtf8(c); }

// Whether the character is a letter of a word, and not of an abbreviation such as YTD.
bool IsInSpeltWord(const std::u32string& name, size_t at) {
  constexpr size_t kShortestWord = 3;
  constexpr size_t kShortestInCapitals = 6;
  const auto holds = [&](bool (*is)(char32_t), size_t i) { return i < name.size() && is(name[i]); };
  const bool starts_word = holds(IsCapitalLetter, at) && holds(IsSmallLetter, at + 1);
  const bool is_small = starts_word || holds(IsSmallLetter, at);
  const auto is_alike = is_small ? IsSmallLetter : IsCapitalLetter;
  if (!is_small && !holds(IsCapitalLetter, at)) return false;
  size_t first = at;
  size_t end = at + 1;
  while (!starts_word && first > 0 && holds(is_alike, first - 1)) --first;
  if (!starts_word && first > 0 && holds(IsCapitalLetter, first - 1)) --first;
  while (holds(is_alike, end)) ++end;
  return end - first >= (is_small ? kShortestWord : kShortestInCapitals);
}

// A letter more makes another word if both have a capital there, or if it ends a plural.
bool IsSpareLetter(const std::u32string& longer, const std::u32string& shorter, size_t at) {
  const bool is_plural = longer[at] == 's' && !IsSmallLetter(longer[at + 1]);
  return IsInSpeltWord(longer, at) && !is_plural &&
         !(IsCapitalLetter(longer[at]) && IsCapitalLetter(shorter[at]));
}

// Of small letters: their keys touch on a US keyboard, or one has an accent.
bool IsNearKey(char32_t a, char32_t b) {
  // Each row is 11 long, and stands half a key to the right of the one above.
  constexpr std::u32string_view kKeys = U"qwertyuiop asdfghjkl  zxcvbnm";
  constexpr size_t kRow = 11;
  const auto is_accented = [](char32_t c) { return c >= 0xC0 && c < 0x250; };
  if (is_accented(a) || is_accented(b)) return IsSmallLetter(a) && IsSmallLetter(b);
  const size_t first = std::min(kKeys.find(a), kKeys.find(b));
  const size_t last = std::max(kKeys.find(a), kKeys.find(b));
  return a != ' ' && b != ' ' && last != std::u32string_view::npos &&
         (last - first == 1 || last - first == kRow || last - first == kRow - 1);
}

std::string WithoutSpaces(absl::string_view name) {
  return absl::StrReplaceAll(FoldCase(name), {{" ", ""}, {"_", ""}, {"\u00A0", ""}});
}

}  // namespace

bool IsTypingSlip(absl::string_view typed, absl::string_view meant) {
  if (WithoutSpaces(typed) == WithoutSpaces(meant)) return true;
  const NameSlip slip = CompareNames(typed, meant);
  if (slip != NameSlip::kOther) return slip != NameSlip::kSibling;
  const std::u32string a = ToCharacters(LowerCase(typed));
  const std::u32string b = ToCharacters(LowerCase(meant));
  const std::u32string written = ToCharacters(meant);
  const size_t at = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
  const auto agree_after = [&](size_t in_a, size_t in_b) {
    return at + in_a <= a.size() && at + in_b <= b.size() &&
           a.substr(at + in_a) == b.substr(at + in_b);
  };
  if (agree_after(0, 1)) return IsSpareLetter(written, ToCharacters(typed), at);
  if (agree_after(1, 0)) return IsSpareLetter(ToCharacters(typed), written, at);
  if (agree_after(1, 1)) return IsInSpeltWord(written, at) && IsNearKey(a[at], b[at]);
  return agree_after(2, 2) && a[at] == b[at + 1] && a[at + 1] == b[at];
}

}  // namespace lastmile
