// The tools `check_files` and `fix_files`.
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/mcp/file_reports.h"
#include "cli/mcp/paths.h"
#include "cli/mcp/schema.h"
#include "cli/mcp/tool.h"
#include "engine/status_macros.h"

namespace lastmile::mcp {
namespace {

constexpr char kCheckArguments[] = R"json({
  "paths": {"type": "array", "items": {"type": "string"},
            "description": "Files, or folders to search"},
  "select": {"type": "array", "items": {"type": "string"}, "description": "Only these codes"},
  "ignore": {"type": "array", "items": {"type": "string"}, "description": "Not these codes"},
  "allow_functions": {"type": "array", "items": {"type": "string"},
                      "description": "Functions that an add-in defines"},
  "language": {"type": "string", "default": "excel", "description": "Of CSV files' formulas"},
  "locale": {"type": "string", "description": "Of CSV files' formulas, such as de-DE"}})json";

constexpr char kFixArguments[] = R"json({
  "dry_run": {"type": "boolean", "default": false, "description": "List the changes, and write nothing"},
  "output": {"type": "string",
             "description": "Write the fixed file here, and leave the original. Only for one file"},
  "overwrite": {"type": "boolean", "default": false, "description": "Let `output` replace a file"},
  "unsafe_fixes": {"type": "boolean", "default": false,
                   "description": "Also apply guesses that are 50% sure or more. They may change what a formula means, so try dry_run first"},
  "data_fixes": {"type": "boolean", "default": false,
                 "description": "Also apply each `data_fix`, which changes cells that hold data"}})json";

constexpr char kFixAnswer[] = R"json({
  "written": {"type": "integer", "description": "How many files were written"}})json";

using Paths = std::vector<std::filesystem::path>;

absl::StatusOr<Paths> PathsOf(const Reach& reach, const Json& arguments) {
  Paths paths;
  for (const Json& given : arguments.at("paths")) {
    LASTMILE_ASSIGN_OR_RETURN(paths.emplace_back(), ResolvePath(reach, given.get<std::string>()));
  }
  if (paths.empty()) return absl::InvalidArgumentError("'paths' must name a file or a folder");
  return paths;
}

// Empty if there is none. A slip in it must not cost another file.
absl::StatusOr<std::filesystem::path> OutputOf(const Reach& reach, const Json& arguments,
                                               const Paths& paths) {
  if (!arguments.contains("output")) return std::filesystem::path();
  const std::string given = arguments["output"];
  LASTMILE_ASSIGN_OR_RETURN(const std::filesystem::path output, ResolvePath(reach, given));
  std::error_code error;
  if (paths.size() == 1 && std::filesystem::is_regular_file(paths[0], error) &&
      !absl::EqualsIgnoreCase(output.extension().string(), paths[0].extension().string())) {
    return absl::InvalidArgumentError(absl::StrCat(
        given, ": the output is a copy, and its name must end in ", paths[0].extension().string()));
  }
  if (std::filesystem::exists(output, error) && !arguments.at("overwrite").get<bool>())
    return absl::AlreadyExistsError(given + ": it exists; choose another name, or set `overwrite`");
  return output;
}

absl::StatusOr<std::vector<PathReport>> RunChecker(const Workspace& workspace,
                                                   const Json& arguments, const Paths& paths,
                                                   Fixing fixing,
                                                   const std::filesystem::path& output) {
  const auto list = [&](const char* name) {
    return arguments.value(name, std::vector<std::string>());
  };
  CheckOptions options;
  options.codes.select = list("select");
  options.codes.ignore = list("ignore");
  options.reading = {arguments.at("language"), arguments.value("locale", ""),
                     list("allow_functions")};
  options.fixes = FixPolicy::For(arguments.value("unsafe_fixes", false), std::nullopt);
  options.fixes.data = arguments.value("data_fixes", false);
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(&workspace.service, options));
  return CheckPaths(checker, paths, fixing, output, {}, workspace.reach);
}

absl::StatusOr<Json> CheckFiles(const Workspace& workspace, const Json& arguments) {
  LASTMILE_ASSIGN_OR_RETURN(const Paths paths, PathsOf(workspace.reach, arguments));
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<PathReport> reports,
                            RunChecker(workspace, arguments, paths, Fixing::kNone, {}));
  const Page page = Page::Of(arguments);
  LASTMILE_ASSIGN_OR_RETURN(Json answer, ReportProblems(workspace.reach, reports, page));
  if (Omits(answer, "problems")) AddAdvice(NextPage("problems", page), &answer);
  return answer;
}

absl::StatusOr<Json> FixFiles(const Workspace& workspace, const Json& arguments) {
  LASTMILE_ASSIGN_OR_RETURN(const Paths paths, PathsOf(workspace.reach, arguments));
  LASTMILE_ASSIGN_OR_RETURN(const std::filesystem::path output,
                            OutputOf(workspace.reach, arguments, paths));
  const bool writes = !arguments.at("dry_run").get<bool>();
  const Page page = Page::Of(arguments);
  if (writes && page.offset > 0)
    return absl::InvalidArgumentError("'offset' needs `dry_run`, as each fix is made only once");
  LASTMILE_ASSIGN_OR_RETURN(
      const std::vector<PathReport> reports,
      RunChecker(workspace, arguments, paths, writes ? Fixing::kWrite : Fixing::kPreview, output));
  LASTMILE_ASSIGN_OR_RETURN(Json answer, ReportProblems(workspace.reach, reports, {0, page.limit}));
  answer["written"] = absl::c_count_if(reports, [&](const PathReport& report) {
    return writes && report.status.ok() && (!report.changes.empty() || !output.empty());
  });
  AddChanges(workspace.reach, reports, page, &answer);
  if (Omits(answer, "changes"))
    AddAdvice(writes ? "The omitted changes were made too." : NextPage("changes", page), &answer);
  if (Omits(answer, "problems")) AddAdvice("For more problems, call check_files.", &answer);
  return answer;
}

}  // namespace

Tool CheckTool() {
  return {
      .name = "check_files",
      .title = "Check the formulas in files",
      .description =
          "Finds broken and doubtful formulas in workbooks (.xlsx, .xlsm), Power Apps (.pa.yaml, "
          ".fx.yaml, .msapp), Power BI models (.tmdl, .bim, .dax) and CSV files. Call it after "
          "you write one. Errors come first, each with its best fix. fix_files applies those "
          "with `safe: true`; judge the others yourself.",
      .input = ObjectSchema({kCheckArguments, kPageArguments}, {"paths"}),
      .output = ObjectSchema({kProblemsAnswer, kOmissions},
                             {"files", "formulas", "errors", "warnings", "safe_fixes", "problems"}),
      .run = CheckFiles};
}

Tool FixTool() {
  return {
      .name = "fix_files",
      .title = "Fix the formulas in files",
      .description =
          "Applies the fixes that check_files finds, in place or to a copy. By default it takes "
          "only the safe ones, which have no other reasonable reading. A file is written whole "
          "or not at all, and all else in it is kept. Gives the changes, and the problems that "
          "remain after them.",
      .input = ObjectSchema({kCheckArguments, kFixArguments, kPageArguments}, {"paths"}),
      .output = ObjectSchema({kFixAnswer, kChangesAnswer, kProblemsAnswer, kOmissions},
                             {"written", "changes", "errors", "warnings", "problems"}),
      .run = FixFiles,
      .writes = true};
}

}  // namespace lastmile::mcp
