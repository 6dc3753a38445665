// The little of JSON Schema that the tools need.
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/json_rpc.h"

namespace lastmile::mcp {

// Of an object that has no other properties than these. Each part is a JSON object of some of them.
rpc::Json ObjectSchema(std::initializer_list<const char*> parts,
                       const std::vector<std::string>& required);

// Gives the arguments their defaults, or says which of them does not fit. A null counts as left
// out, as some models must give every argument. It knows `type`, `properties`, `required`, `items`,
// `minimum`, `maximum`, `default`, and `additionalProperties: false`.
absl::Status FitToSchema(const rpc::Json& schema, rpc::Json* arguments);

}  // namespace lastmile::mcp
