#include "engine/syntax/source.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

void MaskLetters(absl::string_view text, std::string* shadow) {
  // With no branch, many bytes are looked at at once.
  uint8_t is_odd = 0;
  for (const char c : text)
    is_odd |= (c & 0x80) | static_cast<uint8_t>(static_cast<uint8_t>(c - kLetterByte) <=
                                                kForeignByte - kLetterByte);
  for (size_t offset = 0; is_odd != 0 && offset < text.size();) {
    const size_t start = offset;
    if (absl::ascii_isascii(text[start])) {
      if (text[start] >= kLetterByte && text[start] <= kForeignByte) (*shadow)[start] = '\0';
      ++offset;
    } else if (IsWordCharacter(NextCharacter(text, &offset))) {
      std::fill(shadow->data() + start, shadow->data() + offset, kLetterByte);
    }
  }
}

bool IsNameByte(char c) {
  return absl::ascii_isalnum(c) || c == kLetterByte || c == '_' || c == '$' || c == '.';
}

// Whether a mark at `at` would be part of a number. The shadow is final up to there.
bool IsDecimalPlace(absl::string_view shadow, size_t at) {
  if (at + 1 >= shadow.size() || !absl::ascii_isdigit(shadow[at + 1])) return false;
  size_t start = at;
  while (start > 0 && absl::ascii_isdigit(shadow[start - 1])) --start;
  if (start < at) return start == 0 || !IsNameByte(shadow[start - 1]);
  while (start > 0 && absl::ascii_isspace(shadow[start - 1])) --start;
  return start == 0 || absl::StrContains("=<>+-*/^&({[,;:", shadow[start - 1]);
}

// Whether a lexer would take a point at `at` for part of a number, as in 9. and in RETURN .25.
bool IsPointOfNumber(absl::string_view shadow, size_t at) {
  size_t start = at;
  while (start > 0 && absl::ascii_isdigit(shadow[start - 1])) --start;
  if (start > 0 && IsNameByte(shadow[start - 1])) return false;
  const char next = at + 1 < shadow.size() ? shadow[at + 1] : ' ';
  if (start == at) return absl::ascii_isdigit(next);
  // Such a point trims a range of rows, or stands in the name of a file.
  return next != ':' && !absl::StartsWithIgnoreCase(shadow.substr(at), ".xl");
}

// Whether the digits before `at` come straight after a comma that is no decimal mark, as in
// MID(A1,2,3). The comma after them is then a separator too.
bool FollowsForeignComma(const Source& source, size_t at) {
  size_t start = at;
  while (start > 0 && absl::ascii_isdigit(source.shadow[start - 1])) --start;
  return start > 0 && source.text[at] == ',' && source.text[start - 1] == ',' &&
         source.shadow[start - 1] == kForeignByte;
}

void MapSeparators(const Language& language, const Separators& separators, Source* source) {
  const bool doubles_chain = language.syntax.chain != kNoTerminal && separators.list == ';';
  std::string& shadow = source->shadow;
  for (size_t at = 0; at < shadow.size(); ++at) {
    char& c = shadow[at];
    if (!absl::ascii_ispunct(c)) continue;
    const bool in_array = source->InArray(at);
    if (c == (in_array ? separators.array_column : separators.list)) {
      const bool chains = doubles_chain && at + 1 < shadow.size() && shadow[at + 1] == ';';
      c = chains ? ';' : ',';
      if (chains) shadow[++at] = kFillerByte;
    } else if (in_array && c == separators.array_row) {
      c = ';';
    } else if ((c == ',' || c == '.') && IsDecimalPlace(shadow, at)) {
      c = c == separators.decimal && !FollowsForeignComma(*source, at) ? '.' : kForeignByte;
    } else if (c == ',' || (c == ';' && in_array) ||
               (c == '.' && separators.decimal != '.' && IsPointOfNumber(shadow, at))) {
      c = kForeignByte;
    }
  }
}

}  // namespace

std::vector<Span> FindArrays(const Language& language, absl::string_view text) {
  std::vector<Span> arrays;
  if (!language.syntax.array_pattern) return arrays;
  const re2::StringPiece whole(text.data(), text.size());
  re2::StringPiece match;
  for (size_t from = 0;
       from < text.size() && language.syntax.array_pattern->Match(whole, from, text.size(),
                                                                  RE2::UNANCHORED, &match, 1);) {
    const auto start = static_cast<uint32_t>(match.data() - text.data());
    arrays.push_back({start, start + static_cast<uint32_t>(match.size())});
    from = std::max(arrays.back().end, start + 1);
  }
  return arrays;
}

bool IsInside(const std::vector<Span>& spans, uint32_t offset) {
  const auto found = std::partition_point(
      spans.begin(), spans.end(), [offset](const Span& span) { return span.end <= offset; });
  return found != spans.end() && found->start < offset;
}

Source Source::Read(const Language& language, const Separators& separators, std::string text) {
  Source source;
  source.text = std::move(text);
  source.shadow = source.text;
  MaskLetters(source.text, &source.shadow);
  if (separators != Separators()) {
    source.arrays = FindArrays(language, source.shadow);
    MapSeparators(language, separators, &source);
  }
  return source;
}

bool Source::InArray(uint32_t offset) const { return IsInside(arrays, offset); }

}  // namespace lastmile
