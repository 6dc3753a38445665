#include "engine/syntax/notation.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A name of the context is one token, whatever marks beyond ASCII it holds.
void MaskKnownNames(const SymbolIndex& symbols, Source* source) {
  const auto is_wide = [](char c) { return !absl::ascii_isascii(c); };
  const auto is_in_name = [&](char c) {
    return is_wide(c) || absl::ascii_isalnum(c) || c == kLetterByte || c == '_' || c == '.';
  };
  std::string& shadow = source->shadow;
  for (auto first = shadow.begin(); first != shadow.end();) {
    const auto last = std::find_if_not(first, shadow.end(), is_in_name);
    const auto name = absl::string_view(source->text).substr(first - shadow.begin(), last - first);
    if (std::any_of(first, last, is_wide) && symbols.HasValueOrSheet(name)) {
      std::replace_if(first, last, is_wide, kLetterByte);
    }
    first = std::find_if(last, shadow.end(), is_in_name);
  }
}

}  // namespace

Notation::Notation(const SymbolIndex& symbols, const Locale& locale, size_t form,
                   std::string own_table)
    : language_(symbols.language()),
      locale_(language_.forms[form].stored ? Locale() : locale),
      names_(language_, language_.forms[form], locale_, symbols, std::move(own_table)),
      classifier_(*language_.forms[form].lexicon) {}

Source Notation::Read(std::string text) const {
  Source source = Source::Read(language_, locale_.separators, std::move(text));
  if (!names_.context().symbols.empty() && !IsAscii(source.shadow))
    MaskKnownNames(names_.symbols(), &source);
  return source;
}

}  // namespace lastmile
