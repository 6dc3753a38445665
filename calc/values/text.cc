#include "calc/values/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

constexpr char32_t kAnyCharacter = 0x110000;
constexpr char32_t kSharpS = 0xDF;

template <typename Change>
std::string ChangeCase(absl::string_view text, Change change) {
  std::string changed;
  for (size_t at = 0; at < text.size();) {
    const char32_t character = NextCharacter(text, &at);
    changed += ToUtf8(character == kSharpS ? character : change(static_cast<int32_t>(character)));
  }
  return changed;
}

// 0 for the marks that count only where all else is equal.
char32_t WeightOf(char32_t character) {
  static const std::array<uint8_t, 128> kWeights = [] {
    std::array<uint8_t, 128> weights = {};
    uint8_t weight = 0;
    for (const char c : absl::string_view(" \t\n\r!\"#$%&()*,./:;?@[\\]^_`{|}~+<=>"))
      weights[c] = ++weight;
    weight = 64;  // The other marks come between.
    for (const char c : absl::string_view("0123456789abcdefghijklmnopqrstuvwxyz"))
      weights[c] = weights[absl::ascii_toupper(c)] = ++weight;
    return weights;
  }();
  if (character < 128) return kWeights[character];
  // A letter with an accent goes with its plain one.
  utf8proc_int32_t parts[8] = {};
  utf8proc_decompose_char(utf8proc_tolower(static_cast<int32_t>(character)), parts, 8,
                          UTF8PROC_DECOMPOSE, nullptr);
  if (parts[0] < 128) return kWeights[parts[0]];
  return IsWordCharacter(parts[0]) ? parts[0] : 63;
}

char32_t NextWeight(absl::string_view text, size_t* at) {
  while (*at < text.size()) {
    if (const char32_t weight = WeightOf(NextCharacter(text, at))) return weight;
  }
  return 0;
}

}  // namespace

std::optional<size_t> OffsetAfterUnits(absl::string_view text, double units) {
  if (units >= static_cast<double>(text.size())) return text.size();
  auto left = static_cast<int64_t>(units);
  if (IsAscii(text.substr(0, left))) return left;
  size_t at = 0;
  while (left > 0 && at < text.size()) left -= NextCharacter(text, &at) > 0xFFFF ? 2 : 1;
  return left < 0 ? std::nullopt : std::optional(at);
}

std::string ToLower(absl::string_view text) {
  return IsAscii(text) ? absl::AsciiStrToLower(text) : ChangeCase(text, utf8proc_tolower);
}

std::string ToUpper(absl::string_view text) {
  return IsAscii(text) ? absl::AsciiStrToUpper(text) : ChangeCase(text, utf8proc_toupper);
}

bool SameText(absl::string_view a, absl::string_view b) {
  for (size_t at = 0; at < std::min(a.size(), b.size()); ++at) {
    if (((a[at] | b[at]) & 0x80) != 0) return ToLower(a.substr(at)) == ToLower(b.substr(at));
    if (absl::ascii_tolower(a[at]) != absl::ascii_tolower(b[at])) return false;
  }
  return a.size() == b.size();
}

int CompareTexts(absl::string_view a, absl::string_view b) {
  for (size_t i = 0, j = 0;;) {
    const char32_t x = NextWeight(a, &i);
    const char32_t y = NextWeight(b, &j);
    if (x != y) return x < y ? -1 : 1;
    if (x == 0) break;
  }
  if (SameText(a, b)) return 0;
  if (a.size() != b.size()) return a.size() < b.size() ? -1 : 1;
  return ToLower(a) < ToLower(b) ? -1 : 1;
}

Wildcard::Wildcard(absl::string_view pattern) : parts_(1) {
  const std::u32string characters = ToCharacters(ToLower(pattern));
  for (size_t at = 0; at < characters.size(); ++at) {
    if (characters[at] == '*') {
      parts_.emplace_back();
    } else if (characters[at] != '~') {
      parts_.back() += characters[at] == '?' ? kAnyCharacter : characters[at];
    } else if (at + 1 < characters.size()) {
      parts_.back() += characters[++at];
    }
  }
}

// Each part takes the first place that it fits, so nothing is ever tried twice.
std::optional<size_t> Wildcard::Match(absl::string_view text, bool whole) const {
  const std::u32string characters = ToCharacters(ToLower(text));
  const auto fits = [](char32_t c, char32_t wanted) {
    return wanted == kAnyCharacter || c == wanted;
  };
  size_t at = 0;
  size_t start = 0;
  for (const std::u32string& part : parts_) {
    if (part.size() > characters.size() - at) return std::nullopt;
    size_t last = characters.size() - part.size();
    if (whole && &part == &parts_.back()) at = last;
    if (whole && &part == &parts_.front()) last = 0;
    while (at <= last && !std::equal(characters.begin() + at, characters.begin() + at + part.size(),
                                     part.begin(), fits))
      ++at;
    if (at > last) return std::nullopt;
    if (&part == &parts_.front()) start = at;
    at += part.size();
  }
  return start;
}

bool Wildcard::Matches(absl::string_view text) const { return Match(text, true).has_value(); }

std::optional<size_t> Wildcard::Find(absl::string_view text) const { return Match(text, false); }

}  // namespace lastmile::calc
