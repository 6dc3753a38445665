// What the two HTTP ports answer.
#pragma once

#include <functional>
#include <string>

#include "server/dispatcher.h"
#include "server/http/listener.h"
#include "server/tokens.h"

namespace lastmile {

// The API as JSON, its OpenAPI description and the playground.
void AddApiRoutes(httplib::Server& server, Dispatcher* dispatcher, const Tokens* tokens,
                  bool is_tls);

// /healthz, /readyz and /metrics.
void AddMonitorRoutes(httplib::Server& server, std::function<bool()> is_ready,
                      std::function<std::string()> scrape);

}  // namespace lastmile
