#include "formats/apps/app_file.h"

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"

namespace lastmile {

Problem AppFile::ProblemIn(const AppWord& word, const char* code, Wording message) const {
  return {.place = word.text,
          .formula = word.text,
          .code = code,
          .wording = std::move(message),
          .span = {0, static_cast<uint32_t>(word.text.size())},
          .writable = writable,
          .site = Cell::kNoSite};
}

void AppFile::SetOrigin(Origin from) {
  origin = from;
  writable = from == kSource || from == kOldSource;
  dialect = {"powerfx"};
  // A property that is all comments is as good as an empty one.
  dialect.unwanted_codes = {"empty-formula"};
  // Studio itself writes these forms there.
  if (from != kSource) {
    dialect.unwanted_codes.insert(dialect.unwanted_codes.end(),
                                  {"retired-form", "bare-member", "control-as-value"});
  }
}

uint32_t AppFile::AddSite(absl::string_view property, std::string formula, std::string place) {
  sites.push_back({std::move(formula), std::move(place), 1,
                   property == kDefinitionsProperty ? "definitions" : "expression"});
  return sites.size() - 1;
}

std::string BareName(const std::string& written) {
  if (written.size() < 2 || !written.starts_with('\'')) return written;
  return absl::StrReplaceAll(written.substr(1, written.size() - 2), {{"''", "'"}});
}

std::string TypeWordOf(absl::string_view name) {
  static constexpr std::pair<const char*, const char*> kWords[] = {
      {"String", "text"},    {"Text", "text"},         {"Number", "number"},
      {"Integer", "number"}, {"Currency", "number"},   {"Boolean", "boolean"},
      {"Color", "color"},    {"DateTime", "datetime"}, {"DateAndTime", "datetime"},
      {"Record", "record"},  {"Table", "table"}};
  for (const auto& [own, word] : kWords) {
    if (absl::EqualsIgnoreCase(name, own)) return word;
  }
  return "";
}

}  // namespace lastmile
