// Which separators and function names a request is written in.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace lastmile {

struct Language;

struct Separators {
  // The usual companions of a decimal mark and a list separator.
  static Separators For(char decimal, char list);
  static Separators For(char decimal) { return For(decimal, decimal == ',' ? ';' : ','); }

  char list = ',';
  char decimal = '.';
  char array_column = ',';
  char array_row = ';';

  bool operator==(const Separators&) const = default;
};

struct LocaleRow {
  std::string tag;
  Separators separators;
};

struct Locale {
  Separators separators;
  size_t translation = 0;  // An index into Language::translations.
};

// The tag's language picks the names and its region the separators. Separators
// that are not empty override the tag's.
absl::StatusOr<Locale> ResolveLocale(const Language& language, absl::string_view tag,
                                     absl::string_view list = "", absl::string_view decimal = "");

// The tags that the pack has facts about. Any other well-formed tag works too.
std::vector<std::string> KnownLocales(const Language& language);

// How an author in this locale types a literal of the grammar.
std::string Localize(const Language& language, const Separators& separators,
                     absl::string_view literal, bool in_array);

}  // namespace lastmile
