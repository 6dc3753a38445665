// A formula's text beside its shadow, which is what patterns are matched against.
#pragma once

#include <string>
#include <vector>

#include "engine/pack/language.h"
#include "engine/text/edit.h"

namespace lastmile {

// Control characters that stand for other things in a shadow.
inline constexpr char kLetterByte = '\x1A';   // Each byte of a letter beyond ASCII.
inline constexpr char kFillerByte = '\x1B';   // The second character of a doubled separator.
inline constexpr char kForeignByte = '\x1C';  // A separator that this locale does not use.

// The shadow has the text's offsets but en-US separators, so that one grammar and
// one set of rules serve every locale. Letters beyond ASCII all look alike in it,
// which spares each pattern the large tables of Unicode.
struct Source {
  static Source Read(const Language& language, const Separators& separators, std::string text);

  bool InArray(uint32_t offset) const;

  std::string text;
  std::string shadow;
  std::vector<Span> arrays;  // Sought only where the separators are not those of en-US.
};

// As Source::InArray, whatever the separators.
std::vector<Span> FindArrays(const Language& language, absl::string_view text);
bool IsInside(const std::vector<Span>& spans, uint32_t offset);

}  // namespace lastmile
