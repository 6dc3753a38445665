#include "cli/mcp/file_reports.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/mcp/paths.h"
#include "cli/problem_words.h"
#include "engine/text/unicode.h"

namespace lastmile::mcp {
namespace {

using rpc::Json;

// All of a formula, or of a long one what is around the span.
std::string Around(const std::string& formula, Span span) {
  if (formula.size() <= kLongestText) return formula;
  const Excerpted part(formula, span);
  return absl::StrCat(part.before, part.inside, part.after);
}

Json ShowFix(const Problem& problem) {
  const Candidate& fix = problem.fixes[0];
  const uint32_t start = fix.edits.empty() ? 0 : fix.edits[0].span.start;
  Json shown = {{"formula", Around(fix.formula, {start, start})},
                {"safe", fix.safe},
                {"confidence", Rounded(fix.confidence)}};
  if (fix.value.type != CellValue::kUnknown) shown["value"] = Clipped(Written(fix.value));
  if (!problem.writable) {
    shown["note"] = "fix_files cannot write this one";
  } else if (problem.holding != Holding::kAsUsual) {
    shown["note"] = SayHolding(problem.holding).Text();
  } else if (fix.edits.empty()) {
    shown["note"] = "only how the file holds it changes";
  }
  return shown;
}

Json ShowProblem(const std::string& path, const Problem& problem) {
  Json shown = {{"path", path},
                {"place", Clipped(problem.place)},
                {"code", problem.code},
                {"severity", NameOf(problem.severity)},
                {"message", Clipped(problem.wording.Text()) + DescribeReach(problem, Translator())},
                {"formula", Around(problem.formula, problem.span)}};
  if (!problem.fixes.empty()) shown["fix"] = ShowFix(problem);
  if (!problem.data_fix.cells.empty()) shown["data_fix"] = DescribeDataFix(problem.data_fix).Text();
  return shown;
}

Json ShowChange(const std::string& path, const AppliedFix& change) {
  auto start = static_cast<uint32_t>(absl::c_mismatch(change.before, change.after).first -
                                     change.before.begin());
  while (start > 0 && !IsCharacterBoundary(change.before, start)) --start;
  Json shown = {{"path", path},
                {"place", Clipped(change.place)},
                {"before", Around(change.before, {start, start})},
                {"after", Around(change.after, {start, start})}};
  if (change.holding != Holding::kAsUsual) shown["note"] = SayHolding(change.holding).Text();
  return shown;
}

}  // namespace

const char kProblemsAnswer[] = R"json({
  "files": {"type": "integer", "description": "That were checked"},
  "formulas": {"type": "integer"}, "errors": {"type": "integer"}, "warnings": {"type": "integer"},
  "safe_fixes": {"type": "integer", "description": "How many problems fix_files mends by default"},
  "problems": {"type": "array", "items": {
    "type": "object", "required": ["path", "place", "code", "severity", "message", "formula"],
    "properties": {
      "path": {"type": "string"},
      "place": {"type": "string", "description": "Sheet!B2, Control.Property or line:column"},
      "code": {"type": "string"}, "severity": {"type": "string"}, "message": {"type": "string"},
      "formula": {"type": "string", "description": "As the file holds it. A long one is cut at …"},
      "fix": {"type": "object", "required": ["formula", "safe", "confidence"], "properties": {
        "formula": {"type": "string"}, "safe": {"type": "boolean"}, "confidence": {"type": "number"},
        "value": {"type": "string"}, "note": {"type": "string"}}},
      "data_fix": {"type": "string", "description": "Where the data is at fault. Never safe"}}}},
  "failures": {"type": "array", "items": {"type": "string"},
               "description": "Files that could not be read or written, and are as they were"}})json";

const char kChangesAnswer[] = R"json({
  "changes": {"type": "array", "items": {
    "type": "object", "required": ["path", "place", "before", "after"], "properties": {
      "path": {"type": "string"}, "place": {"type": "string"}, "before": {"type": "string"},
      "after": {"type": "string"}, "note": {"type": "string"}}}}})json";

absl::StatusOr<Json> ReportProblems(const Reach& reach, const std::vector<PathReport>& reports,
                                    Page page) {
  using Located = std::pair<const PathReport*, const Problem*>;
  std::vector<Located> problems;
  std::vector<std::string> failures;
  size_t formulas = 0;
  for (const PathReport& report : reports) {
    if (!report.status.ok()) failures.push_back(Clipped(report.status.message(), 2 * kLongestText));
    for (const Problem& problem : report.problems) problems.emplace_back(&report, &problem);
    formulas += report.formulas;
  }
  if (failures.size() == reports.size()) {
    const size_t shown = std::min(failures.size(), Page().limit);
    return absl::InvalidArgumentError(absl::StrCat(
        absl::StrJoin(failures.begin(), failures.begin() + shown, "\n"),
        shown < failures.size() ? absl::StrCat("\nAnd ", failures.size() - shown, " more.") : ""));
  }
  const auto warnings = absl::c_stable_partition(
      problems, [](Located each) { return each.second->severity == Severity::kError; });
  const auto is_safe = [](Located each) { return FixPolicy().Fixes(*each.second); };
  Json answer = {{"files", reports.size() - failures.size()},
                 {"formulas", formulas},
                 {"errors", warnings - problems.begin()},
                 {"warnings", problems.end() - warnings},
                 {"safe_fixes", absl::c_count_if(problems, is_safe)}};
  const auto show = [&](Located each) {
    return ShowProblem(ShortPath(reach, each.first->path), *each.second);
  };
  AddPage("problems", problems, page, show, &answer);
  const auto as_it_is = [](const std::string& failure) { return failure; };
  if (!failures.empty()) AddPage("failures", failures, {}, as_it_is, &answer);
  if (Omits(answer, "failures")) AddAdvice("For the other failures, name fewer paths.", &answer);
  return answer;
}

void AddChanges(const Reach& reach, const std::vector<PathReport>& reports, Page page,
                Json* answer) {
  using Located = std::pair<const PathReport*, const AppliedFix*>;
  std::vector<Located> changes;
  for (const PathReport& report : reports) {
    for (const AppliedFix& change : report.changes) changes.emplace_back(&report, &change);
  }
  const auto show = [&](Located each) {
    return ShowChange(ShortPath(reach, each.first->path), *each.second);
  };
  AddPage("changes", changes, page, show, answer);
}

}  // namespace lastmile::mcp
