#include "cli/check_report.h"

#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "cli/problem_words.h"
#include "cli/terminal.h"
#include "cli/text_report.h"
#include "service/files/problem_json.h"

namespace lastmile {
namespace {

using OrderedJson = nlohmann::ordered_json;

// For the formats that have one line of text for a problem.
std::string Sentence(const Problem& problem) {
  const std::string fix = DescribeFix(problem);
  return absl::StrCat(problem.start.line == 0 ? problem.place + ": " : "", problem.message,
                      DescribeReach(problem),
                      fix.empty()                               ? ""
                      : fix != DescribeHolding(problem.holding) ? ". Try "
                                                                : ". To mend it, ",
                      fix, HasSafeFix(problem) ? " [safe]" : "");
}

// A workflow command, in which a formula must not be able to start another.
std::string GithubLine(const std::string& path, const Problem& problem) {
  const auto escaped = [](const std::string& text) {
    return absl::StrReplaceAll(Printable(text), {{"%", "%25"}, {"\n", "%0A"}});
  };
  std::string line =
      absl::StrCat("::", NameOf(problem.severity),
                   " file=", absl::StrReplaceAll(escaped(path), {{":", "%3A"}, {",", "%2C"}}));
  if (problem.start.line != 0)
    absl::StrAppend(&line, ",line=", problem.start.line, ",endLine=", problem.end.line);
  if (problem.start.line != 0 && problem.start.line == problem.end.line)
    absl::StrAppend(&line, ",col=", problem.start.column, ",endColumn=", problem.end.column);
  return absl::StrCat(line, ",title=", problem.code, "::", escaped(DescribeInOneLine(problem)));
}

std::string UriOf(const std::filesystem::path& path) {
  std::string uri = path.is_absolute() ? "file://" : "";
  for (const char c : path.string()) {
    uri += absl::ascii_isalnum(c) || absl::StrContains("/-._~", c)
               ? std::string(1, c)
               : absl::StrFormat("%%%02X", static_cast<uint8_t>(c));
  }
  return uri;
}

OrderedJson Sarif(const std::vector<PathReport>& reports) {
  OrderedJson results = OrderedJson::array();
  OrderedJson failures = OrderedJson::array();
  std::set<std::string> codes;
  for (const PathReport& report : reports) {
    if (!report.status.ok())
      failures.push_back(
          {{"level", "error"}, {"message", {{"text", std::string(report.status.message())}}}});
    for (const Problem& problem : report.problems) {
      codes.insert(problem.code);
      OrderedJson location;
      location["physicalLocation"]["artifactLocation"]["uri"] = UriOf(report.path);
      // GitHub shows only results that have a line.
      location["physicalLocation"]["region"] = {{"startLine", 1}};
      if (problem.start.line == 0) {
        location["logicalLocations"].push_back({{"fullyQualifiedName", problem.place}});
      } else {
        location["physicalLocation"]["region"] = {{"startLine", problem.start.line},
                                                  {"startColumn", problem.start.column},
                                                  {"endLine", problem.end.line},
                                                  {"endColumn", problem.end.column}};
      }
      results.push_back({{"ruleId", problem.code},
                         {"level", NameOf(problem.severity)},
                         {"message", {{"text", Sentence(problem)}}},
                         {"locations", OrderedJson::array({location})},
                         {"occurrenceCount", problem.count},
                         {"properties", {{"safe", HasSafeFix(problem)}}}});
    }
  }
  OrderedJson run;
  run["tool"]["driver"] = {
      {"name", "lastmile"}, {"version", LASTMILE_VERSION}, {"rules", OrderedJson::array()}};
  for (const std::string& code : codes) run["tool"]["driver"]["rules"].push_back({{"id", code}});
  run["invocations"].push_back(
      {{"executionSuccessful", failures.empty()}, {"toolExecutionNotifications", failures}});
  run["columnKind"] = "unicodeCodePoints";
  run["results"] = std::move(results);
  return {{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
          {"version", "2.1.0"},
          {"runs", OrderedJson::array({run})}};
}

}  // namespace

void PrintReport(const std::vector<PathReport>& reports, const CheckFlags& flags) {
  if (flags.format == "text") return PrintText(reports, flags);
  if (flags.format == "sarif") {
    std::cout << Sarif(reports).dump(2, ' ', false, OrderedJson::error_handler_t::replace) << '\n';
    return;
  }
  for (const PathReport& report : reports) {
    for (const Problem& problem : report.problems) {
      std::cout << (flags.format == "json" ? ToJson(report.path, problem)
                                           : GithubLine(report.path, problem))
                << '\n';
    }
  }
}

}  // namespace lastmile
