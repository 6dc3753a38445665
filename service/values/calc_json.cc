#include "service/values/calc_json.h"

#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "calc/values/coercion.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "service/json.h"

namespace lastmile {
namespace {

using CalcJson = nlohmann::ordered_json;

std::string LineOf(const CalcJson& item) {
  return item.dump(-1, ' ', false, CalcJson::error_handler_t::replace);
}

// Each item is written by itself, as there may be millions.
template <typename Items>
void AppendList(const char* name, const Items& items, std::string* json) {
  absl::StrAppend(json, ",\"", name, "\":[");
  for (const auto& item : items) {
    if (&item != items.data()) *json += ',';
    *json += ToJson(item);
  }
  *json += ']';
}

CalcJson CellJson(const CalcReport::Cell& cell) {
  const calc::Value& value = cell.value;
  const auto with = [&](const char* type, CalcJson own) {
    return CalcJson{{"place", cell.place}, {"type", type}, {"value", std::move(own)}};
  };
  CalcJson json = value.is_number()    ? with("number", value.number())
                  : value.is_logical() ? with("logical", value.number() != 0)
                  : value.is_text()    ? with("text", value.text())
                  : value.is_error()   ? with("error", calc::Shown(value))
                                       : with(value.is_unknown() ? "unknown" : "empty", nullptr);
  if (value.is_unknown()) json["cause"] = value.text();
  if (!cell.origin.empty()) json["origin"] = cell.origin;
  return json;
}

CalcJson GroupJson(const CalcReport::Group& group) {
  const bool is_error = group.value.is_error();
  return {{is_error ? "error" : "cause", is_error ? calc::Shown(group.value) : group.value.text()},
          {"place", group.place},
          {"part", group.part},
          {"cells", group.cells}};
}

CalcJson PartJson(const CalcReport::Part& part) {
  return {{"text", part.text}, {"depth", part.depth}, {"value", part.value}, {"times", part.times}};
}

// Gives whether the value has the field's type.
bool ReadField(const std::string& name, const nlohmann::json& value, CalcRequest* request) {
  if (name == "cells" && value.is_array()) {
    for (const nlohmann::json& cell : value) {
      if (!cell.is_string()) return false;
      request->cells.push_back(cell);
    }
  } else if (name == "all" && value.is_boolean()) {
    request->all_cells = value;
  } else if ((name == "explain" || name == "now") && value.is_string()) {
    (name == "now" ? request->now : request->explain) = value;
  } else if (name == "seed" && value.is_number_unsigned()) {
    request->seed = value;
  } else if (name == "timeLimit" && value.is_number()) {
    request->time_limit = value;
  } else {
    return false;
  }
  return true;
}

absl::Status ReadInputs(absl::string_view object, std::vector<calc::Entry>* inputs) {
  // In the order in which they are given, as the first tells the first sheet.
  return ForEachMember(object, [&](absl::string_view key, absl::string_view text) {
    const auto cell = nlohmann::json::parse(absl::StrCat("\"", key, "\""), nullptr, false);
    const auto value = nlohmann::json::parse(text, nullptr, false);
    if (!cell.is_string() || value.is_discarded() || value.is_structured())
      return absl::InvalidArgumentError(
          absl::StrCat("the input for '", Excerpt(key), "' is not a single value"));
    inputs->push_back({cell, value.is_string()   ? value.get<std::string>()
                             : value.is_number() ? calc::Shown(value.get<double>())
                             : value.is_null()   ? ""
                                                 : value.dump()});
    return absl::OkStatus();
  });
}

}  // namespace

std::string ToJson(const CalcReport::Cell& cell) { return LineOf(CellJson(cell)); }
std::string ToJson(const CalcReport::Group& group) { return LineOf(GroupJson(group)); }
std::string ToJson(const CalcReport::Part& part) { return LineOf(PartJson(part)); }

std::string ToJson(const CalcReport& report) {
  std::string json =
      absl::StrCat(R"({"formulas":)", report.formulas, R"(,"spilled":)", report.spilled);
  AppendList("cells", report.cells, &json);
  AppendList("errors", report.errors, &json);
  AppendList("unknowns", report.unknowns, &json);
  AppendList("explanation", report.explanation, &json);
  json += '}';
  return json;
}

absl::StatusOr<CalcRequest> CalcRequestFromJson(absl::string_view json) {
  CalcRequest request;
  LASTMILE_RETURN_IF_ERROR(ForEachMember(json, [&](absl::string_view name, absl::string_view text) {
    if (name == "inputs") return ReadInputs(text, &request.inputs);
    if (ReadField(std::string(name), nlohmann::json::parse(text, nullptr, false), &request))
      return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("the field '", Excerpt(name), "' is unknown, or has the wrong type"));
  }));
  return request;
}

absl::StatusOr<CalcReport> CalculateEntries(LocalService& service, CalcRequest request) {
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* excel, service.Find("excel"));
  LASTMILE_ASSIGN_OR_RETURN(const absl::CivilSecond now, ParseNow(request.now));
  LASTMILE_ASSIGN_OR_RETURN(calc::Book book, calc::BookOfEntries(std::exchange(request.inputs, {}),
                                                                 static_cast<int>(now.year())));
  LASTMILE_ASSIGN_OR_RETURN(Calculated calculated,
                            Calculate(*excel->language, std::move(book), request));
  return std::move(calculated.report);
}

std::string CalculateJson(LocalService& service, absl::string_view json) {
  absl::StatusOr<CalcRequest> request = CalcRequestFromJson(json);
  if (!request.ok()) return ErrorJson(request.status());
  const absl::StatusOr<CalcReport> report = CalculateEntries(service, *std::move(request));
  return report.ok() ? ToJson(*report) : ErrorJson(report.status());
}

}  // namespace lastmile
