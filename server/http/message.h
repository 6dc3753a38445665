// HTTP as the routes see it.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/strings/match.h"

namespace lastmile {

using HttpHeaders = std::vector<std::pair<std::string, std::string>>;

// A request before its body is read.
struct HttpHead {
  // Empty if there is none.
  absl::string_view Header(absl::string_view name) const {
    for (const auto& [key, value] : headers) {
      if (absl::EqualsIgnoreCase(key, name)) return value;
    }
    return "";
  }

  std::string method;  // HEAD comes as GET.
  std::string path;    // Decoded, and without its query.
  HttpHeaders headers;
};

struct HttpResponse {
  int status = 200;
  std::string body = {};
  HttpHeaders headers = {};
};

// A request whose body is wanted. It lasts until its response is sent.
class HttpExchange {
 public:
  virtual ~HttpExchange() = default;

  // Takes the next part of the body. A response refuses the request, and the rest is discarded.
  virtual std::optional<HttpResponse> Receive(absl::string_view part) = 0;
  // Calls `respond` exactly once, on any thread.
  virtual void Run(std::function<void(HttpResponse)> respond) = 0;
  // While it runs, the client has closed the connection.
  virtual void NoteHangUp() = 0;
};

using HttpPlan = std::variant<HttpResponse, std::unique_ptr<HttpExchange>>;

// The listener's one thread calls it, so it must not block.
class HttpRoutes {
 public:
  virtual ~HttpRoutes() = default;

  virtual HttpPlan Open(const HttpHead& head) const = 0;
  // For a request that is not HTTP, or that comes too slowly.
  virtual HttpResponse Refuse(int status, absl::string_view cause) const = 0;
};

}  // namespace lastmile
