#include "service/files/problem_json.h"

#include <nlohmann/json.hpp>

#include "engine/text/unicode.h"

namespace lastmile {

std::string ToJson(const std::string& path, const Problem& problem, const Translator& translator) {
  using Json = nlohmann::ordered_json;
  const auto span_of = [&](Span span) -> Json {
    return {{"start", CountCodePoints(Span{0, span.start}.In(problem.formula))},
            {"end", CountCodePoints(Span{0, span.end}.In(problem.formula))}};
  };
  const auto arguments_of = [&](const Wording& wording) {
    Json arguments = Json::object();
    for (const auto& [name, value] : translator.Arguments(wording)) arguments[name] = value;
    return arguments;
  };
  Json fixes = Json::array();
  for (const Candidate& fix : problem.fixes) {
    Json edits = Json::array();
    for (const Edit& edit : fix.edits) {
      edits.push_back({{"span", span_of(edit.span)},
                       {"replacement", edit.replacement},
                       {"rule", edit.rule},
                       {"message", translator.Text(edit.wording)},
                       {"messageId", std::string(edit.wording.id())},
                       {"arguments", arguments_of(edit.wording)}});
    }
    fixes.push_back({{"formula", fix.formula},
                     {"edits", edits},
                     {"cost", fix.cost},
                     {"confidence", fix.confidence},
                     {"safe", fix.safe}});
    if (fix.value.type == CellValue::kUnknown) continue;
    fixes.back()["value"] = fix.value.shown;
    fixes.back()["mends"] = fix.mends;
  }
  Json line = {{"path", path},
               {"place", problem.place},
               {"formula", problem.formula},
               {"code", problem.code},
               {"severity", NameOf(problem.severity)},
               {"message", translator.Text(problem.wording)},
               {"messageId", std::string(problem.wording.id())},
               {"arguments", arguments_of(problem.wording)},
               {"span", span_of(problem.span)},
               {"fixes", fixes},
               {"count", problem.count},
               {"cells", problem.ranges},
               {"spoils", problem.spoils}};
  if (problem.value.type != CellValue::kUnknown) line["value"] = problem.value.shown;
  if (const DataFix& fix = problem.data_fix; !fix.cells.empty()) {
    Json cells = Json::array();
    for (const CellFix& cell : fix.cells)
      cells.push_back({{"place", cell.place},
                       {"before", Written(cell.before)},
                       {"after", Written(cell.after)}});
    line["dataFix"] = {{"cells", cells}, {"value", fix.value.shown}, {"mends", fix.mends}};
  }
  return line.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace lastmile
