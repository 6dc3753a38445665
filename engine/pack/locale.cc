#include "engine/pack/locale.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/pack/cldr_tables.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// What follows "key-" in a table of pairs.
std::string Partner(absl::string_view table, const std::string& key) {
  const size_t found = table.find(absl::StrCat(" ", key, "-"));
  if (found == absl::string_view::npos) return "";
  const size_t start = found + key.size() + 2;
  return std::string(table.substr(start, table.find(' ', start) - start));
}

// A BCP 47 tag, and what CLDR says of it.
struct LocaleTag {
  std::string Text() const { return region.empty() ? language : language + "-" + region; }
  // The language where it is most used, and the region with its most used language.
  LocaleTag AtHome() const { return {language, Partner(kHomeRegions, language)}; }
  LocaleTag Native() const {
    const std::string native = Partner(kNativeLanguages, region);
    return {native.empty() ? "en" : native, region};
  }

  std::string language;  // In lower case.
  std::string region;    // In upper case, or empty.
};

// Takes "de_DE" too, as POSIX and Java write it. Nothing if the tag is not well formed.
std::optional<LocaleTag> ParseTag(absl::string_view tag) {
  constexpr size_t kLongest = 100;
  static const RE2 kForm(
      "(?i)([a-z]{2,8})(?:[-_][a-z]{3}){0,3}(?:[-_][a-z]{4})?(?:[-_]([a-z]{2}|[0-9]{3}))?"
      "(?:[-_](?:[a-z0-9]{5,8}|[0-9][a-z0-9]{3}))*(?:[-_][a-z0-9](?:[-_][a-z0-9]{1,8})+)*");
  LocaleTag parsed;
  if (tag.size() > kLongest ||
      !RE2::FullMatch({tag.data(), tag.size()}, kForm, &parsed.language, &parsed.region)) {
    return std::nullopt;
  }
  absl::AsciiStrToLower(&parsed.language);
  absl::AsciiStrToUpper(&parsed.region);
  return parsed;
}

std::optional<Separators> Listed(const Language& language, absl::string_view tag) {
  for (const LocaleRow& row : language.locales) {
    if (absl::EqualsIgnoreCase(row.tag, tag)) return row.separators;
  }
  return std::nullopt;
}

Separators SeparatorsOf(const Language& language, const LocaleTag& tag) {
  const LocaleTag home = tag.AtHome();
  const bool at_home = tag.region.empty() || tag.region == home.region;
  const LocaleTag native = at_home ? home : tag.Native();
  std::optional<Separators> found = Listed(language, (at_home ? home : tag).Text());
  if (!found && at_home) found = Listed(language, tag.language);
  if (!found) found = Listed(language, native.Text());
  if (found) return *found;
  // A region with two languages may have two marks, as Canada has.
  for (const LocaleTag& tried : {at_home ? home : tag, native, {native.language, ""}}) {
    const std::string item = absl::StrCat(" ", tried.Text(), " ");
    if (absl::StrContains(kCommaLocales, item)) return Separators::For(',');
    if (absl::StrContains(kPointLocales, item)) break;
  }
  return {};
}

size_t TranslationOf(const Language& language, const LocaleTag& tag) {
  const std::string& spoken = tag.language;
  const bool norwegian = spoken == "no" || spoken == "nn";
  // Outside Brazil, Portuguese follows Portugal.
  const std::string variety = tag.region.empty() ? "pt-BR" : "pt-PT";
  for (const std::string& tried : {absl::StrCat(spoken, "-", tag.region), norwegian ? "nb" : spoken,
                                   spoken == "pt" ? variety : spoken}) {
    for (size_t i = 0; i < language.translations.size(); ++i) {
      if (absl::EqualsIgnoreCase(language.translations[i].tag, tried)) return i;
    }
  }
  return 0;
}

absl::Status Override(absl::string_view field, absl::string_view given, absl::string_view allowed,
                      char* separator) {
  if (given.empty()) return absl::OkStatus();
  if (given.size() != 1 || !absl::StrContains(allowed, given)) {
    return absl::InvalidArgumentError(absl::StrCat(field, " must be one of the characters ",
                                                   allowed, " but is '", Excerpt(given), "'"));
  }
  *separator = given[0];
  return absl::OkStatus();
}

}  // namespace

Separators Separators::For(char decimal, char list) {
  return {list, decimal, decimal == ',' ? '\\' : ',', ';'};
}

absl::StatusOr<Locale> ResolveLocale(const Language& language, absl::string_view tag,
                                     absl::string_view list, absl::string_view decimal) {
  Locale resolved;
  if (!tag.empty() && tag != "en-US") {
    const std::optional<LocaleTag> parsed = ParseTag(tag);
    if (!parsed) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the locale '", Excerpt(tag), "' is not a BCP 47 tag such as 'en-US' or 'de'"));
    }
    resolved = {SeparatorsOf(language, *parsed), TranslationOf(language, *parsed)};
  }
  Separators& separators = resolved.separators;
  const char own_decimal = separators.decimal;
  LASTMILE_RETURN_IF_ERROR(Override("list_separator", list, ",;|", &separators.list));
  LASTMILE_RETURN_IF_ERROR(Override("decimal_separator", decimal, ".,", &separators.decimal));
  if (separators.list == separators.decimal) {
    return absl::InvalidArgumentError(absl::StrCat("the list and decimal separators are both '",
                                                   std::string(1, separators.list),
                                                   "'; set both, to different characters"));
  }
  if (separators.decimal != own_decimal) {
    separators = Separators::For(separators.decimal, separators.list);
  }
  if (!language.syntax.localized) separators = Separators();
  return resolved;
}

std::vector<std::string> KnownLocales(const Language& language) {
  std::vector<std::string> tags = {"en-US"};
  const auto add = [&tags](const std::string& tag) {
    if (std::find(tags.begin(), tags.end(), tag) == tags.end()) tags.push_back(tag);
  };
  for (const LocaleRow& row : language.locales) add(row.tag);
  for (size_t i = 1; i < language.translations.size(); ++i) add(language.translations[i].tag);
  return tags;
}

std::string Localize(const Language& language, const Separators& separators,
                     absl::string_view literal, bool in_array) {
  if (literal == ",") return {in_array ? separators.array_column : separators.list};
  if (literal == ";" && in_array) return {separators.array_row};
  if (literal == ";" && separators.list == ';' && language.syntax.chain != kNoTerminal) return ";;";
  return std::string(literal);
}

}  // namespace lastmile
