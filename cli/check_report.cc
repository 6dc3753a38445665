#include "cli/check_report.h"

#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/html_report.h"
#include "cli/problem_words.h"
#include "cli/sarif.h"
#include "cli/terminal.h"
#include "cli/text_report.h"
#include "service/files/problem_json.h"

namespace lastmile {
namespace {

// A workflow command, in which a formula must not be able to start another.
std::string GithubLine(const PathReport& report, const Problem& problem) {
  const auto escaped = [](const std::string& text) {
    return absl::StrReplaceAll(Printable(text), {{"%", "%25"}, {"\n", "%0A"}});
  };
  std::string line = absl::StrCat(
      "::", NameOf(problem.severity),
      " file=", absl::StrReplaceAll(escaped(report.path), {{":", "%3A"}, {",", "%2C"}}));
  if (problem.start.line != 0)
    absl::StrAppend(&line, ",line=", problem.start.line, ",endLine=", problem.end.line);
  if (problem.start.line != 0 && problem.start.line == problem.end.line)
    absl::StrAppend(&line, ",col=", problem.start.column, ",endColumn=", problem.end.column);
  return absl::StrCat(line, ",title=", problem.code,
                      "::", escaped(DescribeInOneLine(problem, report.translator)));
}

}  // namespace

void PrintReport(const std::vector<PathReport>& reports, const CheckFlags& flags,
                 LocalService& service) {
  if (flags.format == "text") return PrintText(reports, flags);
  if (flags.format == "html") return PrintHtml(reports);
  if (flags.format == "sarif") {
    std::cout << SarifOf(reports, service, flags.options.reading.language) << '\n';
    return;
  }
  for (const PathReport& report : reports) {
    for (const Problem& problem : report.problems) {
      std::cout << (flags.format == "json" ? ToJson(report.path, problem, report.translator)
                                           : GithubLine(report, problem))
                << '\n';
    }
  }
}

}  // namespace lastmile
