// What the two HTTP ports answer.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "server/dispatcher.h"
#include "server/http/message.h"
#include "server/tokens.h"

namespace lastmile {

struct ApiOptions {
  bool is_tls = false;
  // The origins whose pages may call the API. "*" is any.
  std::vector<std::string> cors_origins;
  std::function<bool()> is_ready;
};

// The API as JSON, its OpenAPI description, the playground, /healthz and /readyz.
std::unique_ptr<HttpRoutes> ApiRoutes(Dispatcher* dispatcher, const Tokens* tokens,
                                      ApiOptions options);

// /healthz, /readyz and /metrics.
std::unique_ptr<HttpRoutes> MonitorRoutes(std::function<bool()> is_ready,
                                          std::function<std::string()> scrape);

}  // namespace lastmile
