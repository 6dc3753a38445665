// The Model Context Protocol's methods, for one client.
#pragma once

#include <string>
#include <vector>

#include "cli/mcp/tool.h"

namespace lastmile::mcp {

// Up to 2025-11-25, a client agrees on a revision by `initialize`. From 2026-07-28 on there is no
// such step, and each request names its revision. Both are served.
class Session {
 public:
  explicit Session(Workspace workspace);

  Json Reply(const rpc::Call& call);

  // Only one revision has them.
  bool TakesBatches() const { return revision_ == "2025-03-26"; }

 private:
  Json Initialize(const Json& parameters);
  Json ReplyWithoutHandshake(const rpc::Call& call, const Json& meta) const;
  Json ReplyAboutTools(const rpc::Call& call) const;
  Json CallTool(const Json& parameters) const;
  Json Introduction() const;

  const Workspace workspace_;
  const std::vector<Tool> tools_;
  std::string revision_;  // Empty before `initialize`.
};

}  // namespace lastmile::mcp
