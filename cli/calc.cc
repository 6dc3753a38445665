// `lastmile calc`.
#include <csignal>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "calc/values/coercion.h"
#include "cli/calc_path.h"
#include "cli/commands.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "service/values/calc_json.h"

namespace lastmile {
namespace {

size_t CellsIn(const std::vector<CalcReport::Group>& groups) {
  size_t count = 0;
  for (const CalcReport::Group& group : groups) count += group.cells;
  return count;
}

void PrintCell(const CalcReport::Cell& cell) {
  const calc::Value& value = cell.value;
  std::cout << OneLine(cell.place) << '\t'
            << (value.is_unknown() ? "unknown" : OneLine(calc::Written(value)));
  if (!cell.origin.empty() && cell.origin != cell.place)
    std::cout << "\tfrom " << OneLine(cell.origin);
  if (value.is_unknown())
    std::cout << (cell.origin != cell.place ? ": " : "\t") << OneLine(value.text());
  std::cout << '\n';
}

void PrintGroups(const std::vector<CalcReport::Group>& groups, const char* noun) {
  constexpr size_t kMostShown = 50;
  for (const CalcReport::Group& group : absl::MakeSpan(groups).subspan(0, kMostShown)) {
    const calc::Value& value = group.value;
    std::cout << OneLine(absl::StrCat(
                     group.place, ": ",
                     value.is_error() ? calc::Shown(value) : "unknown, as " + value.text(),
                     value.is_error() && !group.part.empty() ? " from " + Excerpt(group.part) : "",
                     " (", Counted(group.cells, "cell"), ")"))
              << '\n';
  }
  if (groups.size() > kMostShown)
    std::cout << "And " << groups.size() - kMostShown << " more " << noun
              << "; --json has them all.\n";
}

void PrintSummary(const CalcReport& report, const std::filesystem::path& output) {
  PrintGroups(report.errors, "errors");
  PrintGroups(report.unknowns, "causes");
  std::cout << "Calculated " << Counted(report.formulas, "formula")
            << (report.spilled > 0 ? " and " + Counted(report.spilled, "spilled cell") : "") << ": "
            << Counted(CellsIn(report.errors), "error") << ", " << CellsIn(report.unknowns)
            << " unknown."
            << (output.empty() ? "" : " The values are in " + OneLine(output.string()) + ".")
            << '\n';
}

void PrintCalculation(const CalcReport& report, const CalcRequest& request,
                      const std::filesystem::path& output) {
  for (const CalcReport::Cell& cell : report.cells) PrintCell(cell);
  for (const CalcReport::Part& part : report.explanation) {
    std::cout << std::string(2 * part.depth, ' ') << OneLine(part.text) << "  →  "
              << OneLine(part.value)
              << (part.times > 1 ? absl::StrCat("  (the first of ", part.times, " times)") : "")
              << '\n';
  }
  if (request.cells.empty() && !request.all_cells && request.explain.empty())
    PrintSummary(report, output);
}

}  // namespace

Exit RunCalc(const CalcFlags& flags) {
  // A limit on the size of files is then an error like a full disk, and leaves nothing behind.
  std::signal(SIGXFSZ, SIG_IGN);
  CalcRequest request = flags.request;
  for (const std::string& input : flags.inputs) {
    // A sheet's name may hold "=" too.
    const size_t sign = input.find('=', input.starts_with('\'') ? input.find("'!") : 0);
    if (sign == 0 || sign == input.npos) {
      return absl::InvalidArgumentError(absl::StrCat(
          "--set takes CELL=VALUE, such as Data!B2=5, and not '", Excerpt(input), "'"));
    }
    request.inputs.push_back({input.substr(0, sign), input.substr(sign + 1)});
  }
  std::optional<Progress> progress(std::in_place, std::chrono::seconds(1));
  request.on_progress = [&](size_t done, size_t total) {
    if (progress)
      progress->Show(static_cast<double>(done) / static_cast<double>(total),
                     absl::StrCat(done, " of ", total, " formulas"));
  };
  CatalogOptions catalog = flags.catalog;
  catalog.models = false;
  const std::filesystem::path& output = flags.in_place ? flags.path : flags.output;
  LASTMILE_ASSIGN_OR_RETURN(const CalcReport report,
                            CalculatePath(*MakeService(catalog), flags.path, request, output));
  progress.reset();

  if (flags.format == "json") {
    std::cout << ToJson(report) << '\n';
  } else {
    PrintCalculation(report, request, output);
  }
  const bool is_clean = report.errors.empty() && report.unknowns.empty();
  return flags.strict && !is_clean ? ExitStatus::kFailure : ExitStatus::kSuccess;
}

}  // namespace lastmile
