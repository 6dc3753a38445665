// BCP 47 tags, and what CLDR says of them.
#pragma once

#include <absl/strings/string_view.h>

#include <optional>
#include <string>

namespace lastmile {

struct LocaleTag {
  // Takes "de_DE" too, as POSIX and Java write it. Nothing if the tag is not well formed.
  static std::optional<LocaleTag> Parse(absl::string_view tag);

  std::string Text() const;
  // The language where it is most used, and the region with its most used language.
  LocaleTag AtHome() const;
  LocaleTag Native() const;
  // Nothing if CLDR has no data of this very language and region.
  std::optional<bool> HasDecimalComma() const;

  std::string language;  // In lower case.
  std::string region;    // In upper case, or empty.
};

}  // namespace lastmile
