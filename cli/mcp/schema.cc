#include "cli/mcp/schema.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile::mcp {
namespace {

using rpc::Json;

struct Argument {
  const Json* schema;
  Json* value;
  std::string name;  // As "inputs[].cell". Empty for all the arguments.
};

absl::Status CheckType(const Argument& argument) {
  const Json& schema = *argument.schema;
  const Json& value = *argument.value;
  const std::string type = schema.at("type");
  const bool is_whole = value.is_number() && std::trunc(value.get<double>()) == value.get<double>();
  if (type == "integer" ? !is_whole : type != value.type_name()) {
    return absl::InvalidArgumentError(absl::StrCat("'", argument.name, "' must be of the type ",
                                                   type, ", and not ", value.type_name()));
  }
  if (schema.contains("minimum") && (value < schema["minimum"] || value > schema.at("maximum"))) {
    return absl::InvalidArgumentError(absl::StrCat("'", argument.name, "' must be from ",
                                                   schema["minimum"].dump(), " to ",
                                                   schema["maximum"].dump()));
  }
  return absl::OkStatus();
}

// Adds its members to those that are still to be judged.
absl::Status OpenObject(const Argument& argument, std::vector<Argument>* pending) {
  const Json& properties = argument.schema->at("properties");
  Json& object = *argument.value;
  const std::string prefix = argument.name.empty() ? "" : argument.name + ".";
  std::vector<std::string> names;
  for (const auto& [name, schema] : properties.items()) {
    names.push_back(name);
    if (object.contains(name) && object[name].is_null()) object.erase(name);
    if (!object.contains(name) && schema.contains("default")) object[name] = schema["default"];
    if (object.contains(name)) pending->push_back({&schema, &object[name], prefix + name});
  }
  for (const auto& [name, value] : object.items()) {
    if (properties.contains(name)) continue;
    return absl::InvalidArgumentError(absl::StrCat("there is no argument '", prefix, Excerpt(name),
                                                   "'; there are ", absl::StrJoin(names, ", ")));
  }
  for (const Json& name : argument.schema->at("required")) {
    if (!object.contains(name.get<std::string>()))
      return absl::InvalidArgumentError(
          absl::StrCat("'", prefix, name.get<std::string>(), "' is missing"));
  }
  return absl::OkStatus();
}

}  // namespace

Json ObjectSchema(std::initializer_list<const char*> parts,
                  const std::vector<std::string>& required) {
  Json properties = Json::object();
  for (const char* part : parts) properties.update(Json::parse(part));
  return {{"type", "object"},
          {"properties", std::move(properties)},
          {"required", required},
          {"additionalProperties", false}};
}

absl::Status FitToSchema(const Json& schema, Json* arguments) {
  for (std::vector<Argument> pending = {{&schema, arguments, ""}}; !pending.empty();) {
    const Argument argument = std::move(pending.back());
    pending.pop_back();
    LASTMILE_RETURN_IF_ERROR(CheckType(argument));
    // Any other object is for the tool to judge.
    if (argument.schema->contains("additionalProperties"))
      LASTMILE_RETURN_IF_ERROR(OpenObject(argument, &pending));
    if (!argument.value->is_array()) continue;
    for (Json& item : *argument.value)
      pending.push_back({&argument.schema->at("items"), &item, argument.name + "[]"});
  }
  return absl::OkStatus();
}

}  // namespace lastmile::mcp
