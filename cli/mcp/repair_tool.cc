// The tool `repair_formula`.
#include "absl/algorithm/container.h"
#include "cli/mcp/brevity.h"
#include "cli/mcp/schema.h"
#include "cli/mcp/tool.h"
#include "engine/status_macros.h"
#include "service/json.h"

namespace lastmile::mcp {
namespace {

constexpr char kRepairArguments[] = R"json({
  "language": {"type": "string", "description": "excel, sheets, powerfx or dax"},
  "formula": {"type": "string"},
  "locale": {"type": "string",
             "description": "Whose separators and function names it has, such as de-DE. The default is en-US"},
  "form": {"type": "string",
           "description": "For Excel, `stored` if a library such as openpyxl will write it into a file, which needs _xlfn. prefixes. By default any form is taken"},
  "context": {"type": "object",
              "description": "Names and cells that exist. Example: {\"symbols\": [{\"name\": \"Sales\", \"kind\": \"SYMBOL_KIND_TABLE\", \"members\": [{\"name\": \"Amount\"}]}], \"complete\": true, \"cells\": [{\"address\": \"A1\", \"number\": 4}]}. With `complete`, any other name is a mistake. With `cells`, Excel formulas are calculated"},
  "max_repairs": {"type": "integer", "minimum": 1, "maximum": 10, "default": 3}})json";

constexpr char kRepairAnswer[] = R"json({
  "outcome": {"type": "string", "enum": ["valid", "repaired", "no_repair"]},
  "value": {"type": "string", "description": "Of a valid formula, if the context's cells tell it"},
  "problems": {"type": "array", "items": {
    "type": "object", "required": ["code", "severity", "message", "at"], "properties": {
      "code": {"type": "string"}, "severity": {"type": "string"}, "message": {"type": "string"},
      "at": {"type": "string", "description": "The text that it is about"},
      "fix": {"type": "object", "description": "In a valid formula. It is like one of `repairs`"}}}},
  "repairs": {"type": "array", "description": "Best first", "items": {
    "type": "object", "required": ["formula", "safe", "confidence", "changes"], "properties": {
      "formula": {"type": "string"}, "safe": {"type": "boolean"}, "confidence": {"type": "number"},
      "changes": {"type": "array", "items": {"type": "string"}}, "value": {"type": "string"}}}}})json";

// A repair is of use only whole, so that a long formula gets fewer of them.
constexpr size_t kRoomForRepairs = 20'000;

Json ShowRepair(const v1::Candidate& repair) {
  constexpr size_t kMostChanges = 10;
  std::vector<std::string> changes;
  for (const v1::Edit& edit : repair.edits()) {
    const std::string change = Clipped(edit.message());
    if (absl::c_linear_search(changes, change)) continue;
    changes.push_back(changes.size() < kMostChanges ? change : "…");
    if (changes.size() > kMostChanges) break;
  }
  Json shown = {{"formula", repair.formula()},
                {"safe", repair.safe()},
                {"confidence", Rounded(repair.confidence())},
                {"changes", changes}};
  if (!repair.value().empty()) shown["value"] = Clipped(repair.value());
  return shown;
}

template <typename Remark>
Json ShowRemark(const std::string& formula, const Remark& remark, bool is_error) {
  constexpr size_t kLongestSpan = 80;
  const Span span = {remark.span().start(), remark.span().end()};
  return {{"code", remark.code()},
          {"severity", is_error ? "error" : "warning"},
          {"message", Clipped(remark.message())},
          {"at", Clipped(span.In(formula), kLongestSpan)}};
}

absl::StatusOr<Json> RepairFormula(const Workspace& workspace, const Json& arguments) {
  v1::RepairRequest request;
  request.set_language(arguments.at("language").get<std::string>());
  request.set_formula(arguments.at("formula").get<std::string>());
  request.set_locale(arguments.value("locale", ""));
  request.set_form(arguments.value("form", ""));
  request.set_max_candidates(arguments.at("max_repairs").get<uint32_t>());
  request.set_offset_unit(v1::OFFSET_UNIT_UTF8);
  request.set_check(true);
  if (arguments.contains("context"))
    LASTMILE_RETURN_IF_ERROR(
        FromJson(rpc::TextOf(arguments["context"]), request.mutable_context()));
  LASTMILE_ASSIGN_OR_RETURN(const v1::RepairResponse response, workspace.service.Repair(request));

  const std::string& formula = request.formula();
  const size_t fitting = std::max<size_t>(kRoomForRepairs / (formula.size() + 1), 1);
  Json answer = Json::object();
  if (response.outcome() == v1::OUTCOME_VALID) {
    answer["outcome"] = "valid";
    if (!response.value().empty()) answer["value"] = Clipped(response.value());
    const auto show = [&](const v1::Finding& finding) {
      Json shown = ShowRemark(formula, finding, finding.severity() == v1::SEVERITY_ERROR);
      if (!finding.fixes().empty()) shown["fix"] = ShowRepair(finding.fixes(0));
      return shown;
    };
    AddPage("problems", response.findings(), {0, std::min(fitting, Page().limit)}, show, &answer);
  } else {
    answer["outcome"] = response.candidates().empty() ? "no_repair" : "repaired";
    const auto show = [&](const v1::Diagnostic& fault) { return ShowRemark(formula, fault, true); };
    AddPage("problems", response.diagnostics(), {}, show, &answer);
    AddPage("repairs", response.candidates(), {0, fitting}, ShowRepair, &answer);
  }
  if (answer.contains("omitted")) AddAdvice("Mend what is listed, and call again.", &answer);
  return answer;
}

}  // namespace

Tool RepairTool() {
  return {
      .name = "repair_formula",
      .title = "Check and repair a formula",
      .description =
          "Checks one Excel, Google Sheets, Power Fx or DAX formula. An invalid one gets its "
          "problems and repairs, and a valid one its likely mistakes. A repair with `safe: true` "
          "can be used as it is. Any other is a guess at the meaning, whatever its confidence: "
          "use it only if it is what you meant.",
      .input = ObjectSchema({kRepairArguments}, {"language", "formula"}),
      .output = ObjectSchema({kRepairAnswer, kOmissions}, {"outcome", "problems"}),
      .run = RepairFormula};
}

}  // namespace lastmile::mcp
