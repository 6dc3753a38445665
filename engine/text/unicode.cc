#include "engine/text/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"

namespace lastmile {
namespace {

// Negative for a bad byte.
int32_t Decode(absl::string_view text, size_t* offset) {
  int32_t character = -1;
  const auto size =
      utf8proc_iterate(reinterpret_cast<const uint8_t*>(text.data()) + *offset,
                       static_cast<utf8proc_ssize_t>(text.size() - *offset), &character);
  *offset += size > 0 ? size : 1;
  return size > 0 ? character : -1;
}

template <typename Mapping>
std::string MapCharacters(absl::string_view text, Mapping mapping) {
  std::string mapped;
  for (size_t offset = 0; offset < text.size();)
    mapped += ToUtf8(mapping(static_cast<int32_t>(NextCharacter(text, &offset))));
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
  const int32_t character = Decode(text, offset);
  return character < 0 ? U'\uFFFD' : static_cast<char32_t>(character);
}

bool IsWordCharacter(char32_t character) {
  // The letters come first among the categories, then the marks, and then these two of numbers.
  const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(character));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NL;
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
  constexpr int32_t kDottedCapitalI = 0x130;
  return MapCharacters(text,
                       [](int32_t c) { return c == kDottedCapitalI ? 'I' : utf8proc_toupper(c); });
}

std::string LowerCase(absl::string_view text) {
  return MapCharacters(text, [](int32_t c) { return utf8proc_tolower(c); });
}

std::string Narrowed(absl::string_view text) {
  constexpr int32_t kWidening = U'！' - U'!';
  return MapCharacters(text, [](int32_t c) {
    return c >= '!' + kWidening && c <= '~' + kWidening ? c - kWidening : c;
  });
}

std::string ToUtf8(char32_t character) {
  std::array<utf8proc_uint8_t, 4> bytes = {};
  const auto size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
  return {bytes.begin(), bytes.begin() + size};
}

std::u32string ToCharacters(absl::string_view text) {
  std::u32string characters;
  characters.reserve(text.size());
  for (size_t offset = 0; offset < text.size();) characters += NextCharacter(text, &offset);
  return characters;
}

size_t CountCodePoints(absl::string_view text) {
  return std::count_if(text.begin(), text.end(),
                       [](char c) { return (static_cast<uint8_t>(c) & 0xC0) != 0x80; });
}

size_t CountUtf16Units(absl::string_view text) {
  const auto needs_two_units = [](char c) { return static_cast<uint8_t>(c) >= 0xF0; };
  return CountCodePoints(text) + std::count_if(text.begin(), text.end(), needs_two_units);
}

std::string Excerpt(absl::string_view text, size_t length) {
  if (text.size() <= length) return std::string(text);
  while (length > 0 && !IsCharacterBoundary(text, length)) --length;
  return std::string(text.substr(0, length)) + "…";
}

}  // namespace lastmile
