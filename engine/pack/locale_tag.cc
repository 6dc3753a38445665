#include "engine/pack/locale_tag.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>
#include <re2/re2.h>

#include "engine/pack/cldr_tables.h"

namespace lastmile {
namespace {

// What follows "key-" in a table of pairs.
std::string Partner(absl::string_view table, const std::string& key) {
  const size_t found = table.find(absl::StrCat(" ", key, "-"));
  if (found == absl::string_view::npos) return "";
  const size_t start = found + key.size() + 2;
  return std::string(table.substr(start, table.find(' ', start) - start));
}

}  // namespace

std::optional<LocaleTag> LocaleTag::Parse(absl::string_view tag) {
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

std::string LocaleTag::Text() const {
  return region.empty() ? language : absl::StrCat(language, "-", region);
}

LocaleTag LocaleTag::AtHome() const { return {language, Partner(kHomeRegions, language)}; }

LocaleTag LocaleTag::Native() const {
  const std::string native = Partner(kNativeLanguages, region);
  return {native.empty() ? "en" : native, region};
}

std::optional<bool> LocaleTag::HasDecimalComma() const {
  const std::string item = absl::StrCat(" ", Text(), " ");
  if (absl::StrContains(kCommaLocales, item)) return true;
  return absl::StrContains(kPointLocales, item) ? std::optional(false) : std::nullopt;
}

}  // namespace lastmile
