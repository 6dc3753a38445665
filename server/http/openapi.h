// Describes the HTTP routes in OpenAPI 2.0, the form that Power Apps custom connectors import.
#pragma once

#include <string>

namespace lastmile {

// The schemas come from the API's messages, so they cannot fall behind.
std::string DescribeApi(const std::string& host, bool is_tls, bool needs_token);

}  // namespace lastmile
