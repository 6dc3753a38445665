// What Python calls beside bindings/c_api.h: checking and calculating files, and the command line.
#include <nlohmann/json.hpp>

#include "absl/strings/str_join.h"
#include "bindings/c_api.h"
#include "cli/calc_path.h"
#include "cli/check_paths.h"
#include "cli/flags.h"
#include "engine/status_macros.h"
#include "service/files/problem_json.h"
#include "service/translator.h"
#include "service/values/calc_json.h"

namespace lastmile {
namespace {

using Json = nlohmann::json;

std::string Dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

absl::StatusOr<std::string> CheckFiles(const char* path, const char* output, const Json& settings) {
  CheckOptions options;
  options.codes = {settings.at("select"), settings.at("ignore"), settings.value("values", true)};
  const Json& least = settings.at("minConfidence");
  options.fixes =
      FixPolicy::For(settings.at("unsafeFixes"),
                     least.is_null() ? std::nullopt : std::optional(least.get<double>()));
  options.fixes.data = settings.value("dataFixes", false);
  options.reading.language = settings.at("language");
  options.reading.functions = settings.value("allowFunctions", std::vector<std::string>());
  options.reading.locale = settings.at("locale");
  options.message_locale = settings.value("messageLocale", "");
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(&SharedService(), options));
  LASTMILE_ASSIGN_OR_RETURN(
      const std::vector<PathReport> reports,
      CheckPaths(checker, {path}, settings.at("fix").get<bool>() ? Fixing::kWrite : Fixing::kNone,
                 output));
  std::vector<std::string> problems;
  Json changes = Json::array();
  Json failures = Json::array();
  for (const PathReport& report : reports) {
    if (!report.status.ok()) failures.push_back(std::string(report.status.message()));
    for (const Problem& problem : report.problems)
      problems.push_back(ToJson(report.path, problem, report.translator));
    for (const AppliedFix& change : report.changes) {
      changes.push_back({{"path", report.path.string()},
                         {"place", change.place},
                         {"before", change.before},
                         {"after", change.after},
                         {"note", report.translator.Text(SayHolding(change.holding))}});
    }
  }
  return absl::StrCat(R"({"problems":[)", absl::StrJoin(problems, ","), R"(],"changes":)",
                      Dump(changes), R"(,"failures":)", Dump(failures), "}");
}

absl::StatusOr<CalcReport> CalculateAt(const char* path, const char* output, const char* json) {
  LASTMILE_ASSIGN_OR_RETURN(const CalcRequest request, CalcRequestFromJson(json));
  return CalculatePath(SharedService(), path, request, output);
}

}  // namespace
}  // namespace lastmile

// Paths are bytes, and so stay out of the JSON.
LASTMILE_EXPORT char* LastmileCheck(const char* path, const char* output, const char* settings) {
  try {
    const absl::StatusOr<std::string> answer =
        lastmile::CheckFiles(path, output, nlohmann::json::parse(settings));
    return lastmile::ToAnswer(answer.ok() ? *answer : lastmile::ErrorJson(answer.status()));
  } catch (const nlohmann::json::exception& error) {
    return lastmile::ToAnswer(lastmile::ErrorJson(absl::InvalidArgumentError(error.what())));
  }
}

LASTMILE_EXPORT char* LastmileCalculateFile(const char* path, const char* output,
                                            const char* request) {
  const absl::StatusOr<lastmile::CalcReport> report = lastmile::CalculateAt(path, output, request);
  return lastmile::ToAnswer(report.ok() ? ToJson(*report) : lastmile::ErrorJson(report.status()));
}

LASTMILE_EXPORT int LastmileMain(int count, char** arguments) {
  return lastmile::RunProgram(count, arguments);
}
