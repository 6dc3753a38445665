#include "cli/html_report.h"

#include <iostream>

#include "absl/strings/escaping.h"
#include "absl/strings/substitute.h"
#include "cli/report_assets.h"
#include "service/files/files_api.h"
#include "service/json.h"

namespace lastmile {
namespace {

// A browser still opens it at once.
constexpr size_t kMostReportedBytes = size_t{16} << 20;

// The user's text is all in the JSON, whose writer escapes "<", so that none can end its element.
constexpr char kReportPage[] = R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-$0'; style-src 'unsafe-inline'; img-src data:">
<title>lastmile report</title>
<link rel="icon" href="data:,">
<style>$1</style>
</head>
<body>
<main class="roomy">
<h1>lastmile <span>report</span></h1>
<noscript>This report needs JavaScript.</noscript>
<p id="file-status"></p>
<div id="report"></div>
</main>
<script type="application/json" id="response" data-files="$2">$3</script>
<script type="module">$4</script>
</body>
</html>
)";

std::pair<std::string, FileReport> NamedReportOf(const PathReport& report) {
  FileReport viewed = report.viewed;
  // Its changes may not have been written.
  viewed.status = report.status;
  if (!report.status.ok()) viewed.fixed.reset();
  return {report.path.string(), std::move(viewed)};
}

}  // namespace

void PrintHtml(const std::vector<PathReport>& reports) {
  std::vector<std::pair<std::string, FileReport>> named;
  named.reserve(reports.size());
  for (const PathReport& report : reports) named.push_back(NamedReportOf(report));
  std::cout << absl::Substitute(
      kReportPage, absl::Base64Escape(absl::HexStringToBytes(kReportAssets.script_hash)),
      kReportAssets.style, reports.size(), ToJson(ResponseOf(std::move(named), kMostReportedBytes)),
      kReportAssets.script);
}

}  // namespace lastmile
