// The tools that `lastmile mcp` offers. Their descriptions and answers are read by a language
// model, for which every word has a cost.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "cli/json_rpc.h"
#include "cli/reach.h"
#include "service/local_service.h"

namespace lastmile::mcp {

using rpc::Json;

// What the tools work with.
struct Workspace {
  LocalService& service;
  Reach reach;
};

struct Tool {
  const char* name;
  const char* title;
  const char* description;
  Json input;  // JSON Schemas of its arguments, and of its answer.
  Json output;
  // The arguments fit `input`, and have its defaults. An error is the agent's to read.
  absl::StatusOr<Json> (*run)(const Workspace& workspace, const Json& arguments);
  bool writes = false;
};

Tool RepairTool();
Tool CheckTool();
Tool FixTool();
Tool CalculateTool();
Tool ExplainTool();

}  // namespace lastmile::mcp
