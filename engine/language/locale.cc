#include "engine/language/locale.h"

#include <unicode/dcfmtsym.h>
#include <unicode/locid.h>

#include <algorithm>
#include <optional>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/language/language.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kLongestTag = 100;

std::string LanguageAndRegion(const icu::Locale& locale) {
  return absl::StrCat(locale.getLanguage(), "-", locale.getCountry());
}

icu::Locale WithLikelySubtags(icu::Locale locale) {
  UErrorCode error = U_ZERO_ERROR;
  locale.addLikelySubtags(error);
  return locale;
}

std::optional<Separators> Listed(const Language& language, absl::string_view tag) {
  for (const LocaleRow& row : language.locales) {
    if (absl::EqualsIgnoreCase(row.tag, tag)) return row.separators;
  }
  return std::nullopt;
}

// Nothing if CLDR has no data of this very locale, and `exact` is asked for.
std::optional<Separators> FromCldr(const icu::Locale& locale, bool exact) {
  UErrorCode error = U_ZERO_ERROR;
  const icu::DecimalFormatSymbols symbols(locale, error);
  if (U_FAILURE(error) != 0) return std::nullopt;
  const icu::Locale found = symbols.getLocale(ULOC_VALID_LOCALE, error);
  if (exact && LanguageAndRegion(found) != LanguageAndRegion(locale)) return std::nullopt;
  const bool comma = symbols.getSymbol(icu::DecimalFormatSymbols::kDecimalSeparatorSymbol) == u",";
  return Separators::For(comma ? ',' : '.');
}

Separators SeparatorsOf(const Language& language, const icu::Locale& locale) {
  const absl::string_view region = locale.getCountry();
  const icu::Locale home = WithLikelySubtags(icu::Locale(locale.getLanguage()));
  const bool at_home = region.empty() || region == home.getCountry();
  const icu::Locale native = at_home ? home : WithLikelySubtags({"und", locale.getCountry()});

  std::optional<Separators> found = Listed(language, LanguageAndRegion(at_home ? home : locale));
  if (!found && at_home) found = Listed(language, locale.getLanguage());
  if (!found) found = Listed(language, LanguageAndRegion(native));
  // A region with two languages may have two marks, as Canada has.
  if (!found && !at_home) found = FromCldr({locale.getLanguage(), locale.getCountry()}, true);
  if (!found) found = FromCldr(native, false);
  return found.value_or(Separators());
}

size_t TranslationOf(const Language& language, const icu::Locale& locale) {
  const std::string spoken = locale.getLanguage();
  const bool norwegian = spoken == "no" || spoken == "nn";
  // Outside Brazil, Portuguese follows Portugal.
  const std::string variety = *locale.getCountry() == '\0' ? "pt-BR" : "pt-PT";
  for (const std::string& tag :
       {LanguageAndRegion(locale), norwegian ? "nb" : spoken, spoken == "pt" ? variety : spoken}) {
    for (size_t i = 0; i < language.translations.size(); ++i) {
      if (absl::EqualsIgnoreCase(language.translations[i].tag, tag)) return i;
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
    // POSIX and Java write "de_DE".
    const std::string dashed = absl::StrReplaceAll(tag.substr(0, kLongestTag), {{"_", "-"}});
    UErrorCode error = U_ZERO_ERROR;
    const icu::Locale locale = icu::Locale::forLanguageTag(dashed, error);
    if (U_FAILURE(error) != 0 || locale.isBogus() != 0 || tag.size() > kLongestTag) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the locale '", Excerpt(tag), "' is not a BCP 47 tag such as 'en-US' or 'de'"));
    }
    resolved = {SeparatorsOf(language, locale), TranslationOf(language, locale)};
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
