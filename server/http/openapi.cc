#include "server/http/openapi.h"

#include <nlohmann/json.hpp>

#include "lastmile/v1/repair.pb.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using nlohmann::json;

json Reference(const std::string& name) { return {{"$ref", "#/definitions/" + name}}; }

json SchemaOfOne(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      // Connectors refuse a schema that refers to itself.
      if (field.message_type() == field.containing_type()) return {{"type", "object"}};
      return Reference(field.message_type()->name());
    case FieldDescriptor::CPPTYPE_ENUM: {
      json names = json::array();
      for (int i = 0; i < field.enum_type()->value_count(); ++i)
        names.push_back(field.enum_type()->value(i)->name());
      return {{"type", "string"}, {"enum", names}};
    }
    case FieldDescriptor::CPPTYPE_STRING:
      if (field.type() == FieldDescriptor::TYPE_BYTES)
        return {{"type", "string"}, {"format", "byte"}};
      return {{"type", "string"}};
    case FieldDescriptor::CPPTYPE_BOOL:
      return {{"type", "boolean"}};
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return {{"type", "number"}, {"format", "double"}};
    default:
      return {{"type", "integer"}, {"format", "int32"}};
  }
}

json SchemaOf(const FieldDescriptor& field) {
  if (field.is_map()) {
    return {{"type", "object"},
            {"additionalProperties", SchemaOfOne(*field.message_type()->map_value())}};
  }
  return field.is_repeated() ? json{{"type", "array"}, {"items", SchemaOfOne(field)}}
                             : SchemaOfOne(field);
}

json Definitions() {
  const google::protobuf::FileDescriptor& file = *v1::RepairRequest::descriptor()->file();
  json definitions;
  for (int i = 0; i < file.message_type_count(); ++i) {
    const Descriptor& message = *file.message_type(i);
    for (int j = 0; j < message.field_count(); ++j) {
      const FieldDescriptor& field = *message.field(j);
      definitions[message.name()]["type"] = "object";
      definitions[message.name()]["properties"][field.json_name()] = SchemaOf(field);
    }
  }
  definitions["RepairRequest"]["required"] = {"language", "formula"};
  return definitions;
}

json Operation(const std::string& name, const char* summary, bool has_body) {
  json operation = {{"operationId", name}, {"summary", summary}, {"description", summary}};
  operation["responses"]["200"] = {{"description", "The answer"},
                                   {"schema", Reference(name + "Response")}};
  operation["responses"]["default"] = {{"description", "Why there is none"},
                                       {"schema", Reference("Error")}};
  if (has_body) {
    operation["parameters"].push_back({{"name", "body"},
                                       {"in", "body"},
                                       {"required", true},
                                       {"schema", Reference(name + "Request")}});
  }
  return operation;
}

}  // namespace

std::string DescribeApi(const std::string& host, bool is_tls, bool needs_token) {
  json api = {{"swagger", "2.0"},
              {"info",
               {{"title", "lastmile"},
                {"version", LASTMILE_VERSION},
                {"description", "Repairs broken formulas"}}},
              {"basePath", "/"},
              {"schemes", {is_tls ? "https" : "http"}},
              {"consumes", {"application/json"}},
              {"produces", {"application/json"}},
              {"definitions", Definitions()}};
  if (RE2::FullMatch(host, R"([\w.-]{1,253}(:\d{1,5})?)")) api["host"] = host;
  api["paths"]["/v1/repair"]["post"] = Operation("Repair", "Repair a formula", true);
  api["paths"]["/v1/repair:batch"]["post"] =
      Operation("BatchRepair", "Repair up to 1,000 formulas", true);
  api["paths"]["/v1/languages"]["get"] = Operation("ListLanguages", "List the languages", false);
  if (needs_token) {
    api["securityDefinitions"]["bearer"] = {{"type", "apiKey"},
                                            {"in", "header"},
                                            {"name", "Authorization"},
                                            {"description", "Bearer, a space, and the token"}};
    api["security"].push_back({{"bearer", json::array()}});
  }
  return api.dump(2);
}

}  // namespace lastmile
