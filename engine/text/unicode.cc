#include "engine/text/unicode.h"

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"

namespace lastmile {
namespace {

// Negative for a bad byte.
UChar32 Decode(absl::string_view text, size_t* offset) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  size_t at = *offset;
  UChar32 character = 0;
  U8_NEXT(bytes, at, text.size(), character);
  *offset = at;
  return character;
}

template <typename Mapping>
std::string MapCharacters(absl::string_view text, Mapping mapping) {
  std::string mapped;
  for (size_t offset = 0; offset < text.size();) {
    const UChar32 character = mapping(static_cast<UChar32>(NextCharacter(text, &offset)));
    std::array<uint8_t, U8_MAX_LENGTH> bytes{};
    int length = 0;
    U8_APPEND_UNSAFE(bytes, length, character);
    mapped.append(bytes.begin(), bytes.begin() + length);
  }
  return mapped;
}

}  // namespace

bool IsAscii(absl::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return absl::ascii_isascii(c); });
}

bool IsUtf8(absl::string_view text) {
  if (IsAscii(text)) return true;
  for (size_t offset = 0; offset < text.size();) {
    if (Decode(text, &offset) < 0) return false;
  }
  return true;
}

char32_t NextCharacter(absl::string_view text, size_t* offset) {
  const UChar32 character = Decode(text, offset);
  return character < 0 ? U'\uFFFD' : static_cast<char32_t>(character);
}

bool IsWordCharacter(char32_t character) {
  return (U_GET_GC_MASK(static_cast<UChar32>(character)) &
          (U_GC_L_MASK | U_GC_M_MASK | U_GC_ND_MASK | U_GC_NL_MASK)) != 0;
}

bool IsPlainWord(absl::string_view name) {
  for (size_t offset = 0; offset < name.size();) {
    const char32_t character = NextCharacter(name, &offset);
    if (character != '_' && !IsWordCharacter(character)) return false;
  }
  return !name.empty() && !absl::ascii_isdigit(name[0]);
}

std::string FoldCase(absl::string_view text) {
  if (IsAscii(text)) return absl::AsciiStrToUpper(text);
  // Turkish writes the capital of "i" with a dot, and that of "ı" without.
  constexpr UChar32 kDottedCapitalI = 0x130;
  return MapCharacters(text, [](UChar32 c) { return c == kDottedCapitalI ? 'I' : u_toupper(c); });
}

std::string LowerCase(absl::string_view text) {
  return MapCharacters(text, [](UChar32 c) { return u_tolower(c); });
}

std::u32string ToCharacters(absl::string_view text) {
  std::u32string characters;
  characters.reserve(text.size());
  for (size_t offset = 0; offset < text.size();) characters += NextCharacter(text, &offset);
  return characters;
}

size_t CountCodePoints(absl::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return !U8_IS_TRAIL(c); });
}

size_t CountUtf16Units(absl::string_view text) {
  const auto needs_two_units = [](char c) { return static_cast<uint8_t>(c) >= 0xF0; };
  return CountCodePoints(text) + std::count_if(text.begin(), text.end(), needs_two_units);
}

std::string Excerpt(absl::string_view text) {
  size_t length = 40;
  if (text.size() <= length) return std::string(text);
  while (length > 0 && !IsCharacterBoundary(text, length)) --length;
  return std::string(text.substr(0, length)) + "…";
}

}  // namespace lastmile
