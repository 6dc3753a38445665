// What the two HTTP ports answer.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "server/dispatcher.h"
#include "server/http/message.h"
#include "server/tokens.h"

namespace lastmile {

enum class Health : uint8_t {
  kReady,
  kNotReady,  // Starting or stopping.
  kDead,      // A port no longer listens, and only a restart mends that.
};

struct ApiOptions {
  bool is_tls = false;
  // The origins whose pages may call the API. "*" is any.
  std::vector<std::string> cors_origins;
  std::function<Health()> health;
};

// The API as JSON, its OpenAPI description, the playground, /healthz and /readyz.
std::unique_ptr<HttpRoutes> ApiRoutes(Dispatcher* dispatcher, const Tokens* tokens,
                                      ApiOptions options);

// /healthz, /readyz and /metrics.
std::unique_ptr<HttpRoutes> MonitorRoutes(std::function<Health()> health,
                                          std::function<std::string()> scrape);

}  // namespace lastmile
