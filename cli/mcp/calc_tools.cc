// The tools `calculate_cells` and `explain_cell`.
#include "cli/calc_path.h"
#include "cli/mcp/brevity.h"
#include "cli/mcp/paths.h"
#include "cli/mcp/schema.h"
#include "cli/mcp/tool.h"
#include "engine/status_macros.h"
#include "service/values/calc_json.h"

namespace lastmile::mcp {
namespace {

// Clients commonly give up on a call after a minute.
constexpr char kBookArguments[] = R"json({
  "path": {"type": "string",
           "description": "An .xlsx or .xlsm file. Without one, the workbook has only the inputs"},
  "inputs": {"type": "array",
             "description": "What to try in cells. The file is not changed. Without a file, they may be formulas",
             "items": {"type": "object", "required": ["cell", "text"], "additionalProperties": false,
                       "properties": {"cell": {"type": "string"},
                                      "text": {"type": "string", "description": "As one would type it"}}}},
  "now": {"type": "string", "description": "Fixes the clock, as 2026-01-31 or 2026-01-31T09:30"},
  "time_limit": {"type": "number", "minimum": 0.001, "maximum": 600, "default": 30,
                 "description": "Seconds, after which the other formulas are unknown"}})json";

constexpr char kCalculateArguments[] = R"json({
  "cells": {"type": "array", "items": {"type": "string"},
            "description": "Such as B2, Data!A1:C9 or a defined name. The default is all that formulas fill"}})json";

constexpr char kCalculateAnswer[] = R"json({
  "formulas": {"type": "integer"},
  "cells": {"type": "array", "items": {
    "type": "object", "required": ["place", "type", "value"], "properties": {
      "place": {"type": "string"},
      "type": {"type": "string", "enum": ["number", "text", "logical", "error", "empty", "unknown"]},
      "value": {"description": "A date is its serial number"},
      "origin": {"type": "string", "description": "Where an error or an unknown began"},
      "cause": {"type": "string", "description": "Why it is unknown"}}}},
  "errors": {"type": "array", "description": "Of the whole workbook, by where they begin", "items": {
    "type": "object", "properties": {
      "error": {"type": "string"}, "place": {"type": "string"},
      "part": {"type": "string", "description": "Of that cell's formula"},
      "cells": {"type": "integer", "description": "How many show it"}}}},
  "unknowns": {"type": "array", "items": {"type": "object"},
               "description": "Like `errors`, with a `cause`"}})json";

constexpr char kExplainArguments[] = R"json({
  "cell": {"type": "string", "description": "Such as B2 or Data!B2"}})json";

constexpr char kExplainAnswer[] = R"json({
  "explanation": {"type": "array", "description": "The cell, and then its formula's parts", "items": {
    "type": "object", "required": ["text", "depth", "value"], "properties": {
      "text": {"type": "string"},
      "depth": {"type": "integer", "description": "How many other parts hold it"},
      "value": {"type": "string"},
      "times": {"type": "integer", "description": "That it ran. The value is that of the first"}}}}})json";

absl::StatusOr<CalcReport> CalculateBook(const Workspace& workspace, const Json& arguments,
                                         CalcRequest request) {
  for (const Json& input : arguments.value("inputs", Json::array()))
    request.inputs.push_back({input.at("cell"), input.at("text")});
  request.now = arguments.value("now", "");
  request.time_limit = arguments.at("time_limit");
  if (!arguments.contains("path")) {
    if (request.inputs.empty()) return absl::InvalidArgumentError("give a 'path', or 'inputs'");
    return CalculateEntries(workspace.service, std::move(request));
  }
  LASTMILE_ASSIGN_OR_RETURN(const std::filesystem::path path,
                            ResolvePath(workspace.reach, arguments["path"]));
  return CalculatePath(workspace.service, path, request, {});
}

// As `lastmile calc --json` gives it, but for the length of its texts.
template <typename Item>
Json ShowCalculated(const Item& item) {
  Json shown = Json::parse(ToJson(item));
  for (Json& field : shown) {
    if (field.is_string()) field = Clipped(field.get<std::string>());
  }
  return shown;
}

absl::StatusOr<Json> CalculateCells(const Workspace& workspace, const Json& arguments) {
  CalcRequest request;
  request.cells = arguments.value("cells", std::vector<std::string>());
  request.all_cells = request.cells.empty();
  LASTMILE_ASSIGN_OR_RETURN(const CalcReport report,
                            CalculateBook(workspace, arguments, std::move(request)));
  const Page page = Page::Of(arguments);
  Json answer = {{"formulas", report.formulas}};
  AddPage("cells", report.cells, page, ShowCalculated<CalcReport::Cell>, &answer);
  AddPage("errors", report.errors, {0, page.limit}, ShowCalculated<CalcReport::Group>, &answer);
  AddPage("unknowns", report.unknowns, {0, page.limit}, ShowCalculated<CalcReport::Group>, &answer);
  if (Omits(answer, "cells")) AddAdvice(NextPage("cells", page), &answer);
  if (Omits(answer, "errors") || Omits(answer, "unknowns"))
    AddAdvice("The errors and unknowns that reach most cells are listed; `limit` allows more.",
              &answer);
  return answer;
}

absl::StatusOr<Json> ExplainFormula(const Workspace& workspace, const Json& arguments) {
  CalcRequest request;
  request.explain = arguments.at("cell");
  if (request.explain.empty()) return absl::InvalidArgumentError("'cell' must name a cell");
  LASTMILE_ASSIGN_OR_RETURN(const CalcReport report,
                            CalculateBook(workspace, arguments, std::move(request)));
  const Page page = Page::Of(arguments);
  const auto show = [](const CalcReport::Part& part) {
    Json shown = ShowCalculated(part);
    if (part.times == 1) shown.erase("times");
    return shown;
  };
  Json answer = Json::object();
  AddPage("explanation", report.explanation, page, show, &answer);
  if (Omits(answer, "explanation")) AddAdvice(NextPage("parts", page), &answer);
  return answer;
}

}  // namespace

Tool CalculateTool() {
  return {
      .name = "calculate_cells",
      .title = "Calculate cells",
      .description =
          "Calculates an Excel workbook, or formulas that you give as inputs, and gives the "
          "cells' values and where errors begin. Use it to see whether a formula gives what you "
          "expect. A value is `unknown` where it cannot be worked out here, and then has a "
          "`cause`.",
      .input = ObjectSchema({kBookArguments, kCalculateArguments, kPageArguments}, {}),
      .output =
          ObjectSchema({kCalculateAnswer, kOmissions}, {"formulas", "cells", "errors", "unknowns"}),
      .run = CalculateCells};
}

Tool ExplainTool() {
  return {
      .name = "explain_cell",
      .title = "Explain a cell's value",
      .description =
          "Gives each part of one Excel cell's formula with its value, to show why the cell has "
          "an error or a surprising result.",
      .input = ObjectSchema({kBookArguments, kExplainArguments, kPageArguments}, {"cell"}),
      .output = ObjectSchema({kExplainAnswer, kOmissions}, {"explanation"}),
      .run = ExplainFormula};
}

}  // namespace lastmile::mcp
