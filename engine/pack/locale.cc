#include "engine/pack/locale.h"

#include <algorithm>
#include <optional>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/pack/language.h"
#include "engine/pack/locale_tag.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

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
    if (const std::optional<bool> comma = tried.HasDecimalComma())
      return Separators::For(*comma ? ',' : '.');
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
    const std::optional<LocaleTag> parsed = LocaleTag::Parse(tag);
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
