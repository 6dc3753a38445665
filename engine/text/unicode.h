// The little Unicode that the engine needs. All text is UTF-8.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"

namespace lastmile {

bool IsAscii(absl::string_view text);
bool IsUtf8(absl::string_view text);

inline bool IsCharacterBoundary(absl::string_view text, size_t offset) {
  return offset >= text.size() || (static_cast<uint8_t>(text[offset]) & 0xC0) != 0x80;
}

// Reads the character at `*offset` and moves past it. A bad byte gives U+FFFD.
char32_t NextCharacter(absl::string_view text, size_t* offset);

// Letters, combining marks and digits of every script.
bool IsWordCharacter(char32_t character);
// Whether it can be a name without quotes.
bool IsPlainWord(absl::string_view name);

// A key under which spellings that differ only in letter case are equal.
std::string FoldCase(absl::string_view text);
std::string LowerCase(absl::string_view text);
// With the full-width forms that East Asian keyboards type written as ASCII.
std::string Narrowed(absl::string_view text);

std::string ToUtf8(char32_t character);
std::u32string ToCharacters(absl::string_view text);
size_t CountCodePoints(absl::string_view text);
size_t CountUtf16Units(absl::string_view text);

// The start of `text`, by default short enough to quote in a message. It ends in "…" if it was cut.
std::string Excerpt(absl::string_view text, size_t length = 40);

}  // namespace lastmile
