#include "cli/requests.h"

#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"
#include "formats/file_names.h"
#include "re2/re2.h"
#include "service/api.h"
#include "service/json.h"

namespace lastmile {
namespace {

using nlohmann::json;

std::string Normalized(absl::string_view formula, bool keeps_case) {
  std::string text;
  bool in_string = false;
  for (const char c : formula) {
    in_string ^= c == '"';
    if (in_string || !absl::ascii_isspace(c))
      text += in_string || keeps_case ? c : absl::ascii_tolower(c);
  }
  return text;
}

// Only the API's own nesting is written out again, since that takes recursion.
absl::Status ReadContext(const json& context, v1::Context* message) {
  constexpr size_t kDeepest = 64;
  for (std::vector<std::pair<const json*, size_t>> pending = {{&context, 0}}; !pending.empty();) {
    const auto [value, depth] = pending.back();
    pending.pop_back();
    if (depth > kDeepest) return absl::InvalidArgumentError("the context is nested too deep");
    if (!value->is_structured()) continue;
    for (const json& item : *value) pending.emplace_back(&item, depth + 1);
  }
  return FromJson(context.dump(), message);
}

absl::StatusOr<Case> ReadCase(const json& row, const v1::RepairRequest& defaults) {
  Case read{defaults, {}, row.contains("broken")};
  try {
    read.request.set_formula(row.at(read.keeps_case ? "broken" : "Buggy").get<std::string>());
    read.request.set_language(row.value("language", defaults.language()));
    read.request.set_locale(row.value("locale", defaults.locale()));
    if (row.contains("context"))
      LASTMILE_RETURN_IF_ERROR(ReadContext(row["context"], read.request.mutable_context()));
    const json& fixed = row.at(read.keeps_case ? "fixed" : "GroundTruth");
    if (fixed.is_array()) {
      for (const json& each : fixed) read.fixed.push_back(each.get<std::string>());
    } else {
      read.fixed.push_back(fixed.get<std::string>());
    }
  } catch (const json::exception&) {
    read.fixed.clear();
  }
  if (read.fixed.empty())
    return absl::InvalidArgumentError(
        "a case is an object with Buggy and GroundTruth, or broken and fixed, as text");
  return read;
}

}  // namespace

bool Case::IsRight(absl::string_view formula, bool case_sensitive) const {
  const bool exact = keeps_case && case_sensitive;
  return absl::c_any_of(fixed, [&](const std::string& right) {
    return Normalized(right, exact) == Normalized(formula, exact);
  });
}

std::unique_ptr<LocalService> MakeService(CatalogOptions options, const RequestFlags& flags) {
  options.warn = [](const std::string& what, const std::string& cause) {
    std::cerr << "lastmile: " << what << ": " << cause << '\n';
  };
  return std::make_unique<LocalService>(
      std::move(options), LocalService::Switches{!flags.no_prior, !flags.no_strategies});
}

absl::StatusOr<v1::RepairRequest> RequestFromFlags(const RequestFlags& flags) {
  v1::RepairRequest request;
  request.set_language(flags.language);
  request.set_locale(flags.locale);
  request.set_list_separator(flags.list_separator);
  request.set_decimal_separator(flags.decimal_separator);
  request.set_form(flags.form);
  request.set_convert_to(flags.convert_to);
  request.set_table(flags.table);
  request.set_check(flags.check);
  request.set_max_candidates(flags.max_candidates);
  if (flags.offset_unit == "utf8") request.set_offset_unit(v1::OFFSET_UNIT_UTF8);
  if (flags.offset_unit == "code-point") request.set_offset_unit(v1::OFFSET_UNIT_CODE_POINT);
  v1::Options& options = *request.mutable_options();
  options.set_preset(flags.preset == "default" ? "" : flags.preset);
  options.mutable_disabled_rules()->Add(flags.disabled_rules.begin(), flags.disabled_rules.end());
  options.set_disable_localizer(flags.no_localizer);
  options.set_disable_ranker(flags.no_ranker);
  options.set_time_budget_ms(flags.time_budget_ms);
  if (flags.context.empty()) return request;
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadText(flags.context));
  const absl::Status status = FromJson(text, request.mutable_context());
  if (!status.ok())
    return absl::InvalidArgumentError(absl::StrCat(flags.context.string(), ": ", status.message()));
  return request;
}

absl::StatusOr<std::string> ReadInput(const std::filesystem::path& file,
                                      const std::string& locale) {
  if (FormatOf(file) != Format::kNone) {
    return absl::InvalidArgumentError(
        absl::StrCat(file.string(),
                     ": this command reads a formula a line, or JSON Lines. For workbooks, apps "
                     "and CSV files, use `lastmile check`"));
  }
  if (file != "-") return ReadText(file, locale);
  std::ostringstream bytes;
  bytes << std::cin.rdbuf();
  return DecodeText(bytes.str(), locale);
}

bool IsJsonRequest(absl::string_view line) {
  if (!absl::StartsWith(absl::StripLeadingAsciiWhitespace(line), "{")) return false;
  return RE2::PartialMatch({line.data(), line.size()},
                           R"re(^\s*\{\s*"(?:language|formula)"\s*:|^\s*\{\s*".*"formula"\s*:)re");
}

absl::StatusOr<v1::RepairRequest> ParseRequestLine(absl::string_view line,
                                                   const v1::RepairRequest& defaults) {
  v1::RepairRequest own;
  LASTMILE_RETURN_IF_ERROR(FromJson(line, &own));
  v1::RepairRequest request = defaults;
  if (own.has_context()) request.clear_context();
  request.MergeFrom(own);
  return request;
}

bool LooksLikeCases(absl::string_view text) {
  return RE2::PartialMatch(
      {text.data(), text.size()},
      R"re(^\s*(?:\[\s*)?\{\s*(?:"[^\n]*)?"(?:Buggy|GroundTruth|broken)"\s*:)re");
}

absl::StatusOr<std::vector<Case>> ParseCases(absl::string_view text,
                                             const std::filesystem::path& file,
                                             const v1::RepairRequest& defaults) {
  v1::RepairRequest filled = defaults;
  const std::string stem = file.stem();
  if (filled.language().empty()) filled.set_language(stem.substr(0, stem.find_first_of("-_. ")));
  std::vector<Case> cases;
  ErrorList faults;
  const auto add = [&](const json& row, const std::string& place) {
    absl::StatusOr<Case> read = ReadCase(row, filled);
    if (read.ok()) {
      cases.push_back(*std::move(read));
    } else {
      faults.Add(place, read.status().message());
    }
  };
  size_t number = 0;
  if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(text), "[")) {
    try {
      for (const json& row : json::parse(text.begin(), text.end()))
        add(row, absl::StrCat(file.string(), ": case ", ++number));
    } catch (const json::exception& error) {
      faults.Add(file.string(), error.what());
    }
  } else {
    for (const absl::string_view line : SplitLines(text)) {
      ++number;
      if (absl::StripAsciiWhitespace(line).empty()) continue;
      add(json::parse(line.begin(), line.end(), nullptr, /*allow_exceptions=*/false),
          Place(file.string(), number));
    }
  }
  if (cases.empty() && faults.empty()) faults.Add(file.string(), "the file holds no case");
  LASTMILE_RETURN_IF_ERROR(faults.ToStatus());
  return cases;
}

}  // namespace lastmile
