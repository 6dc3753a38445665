// An HTTP server on one thread, for thousands of connections.
#pragma once

#include <chrono>
#include <memory>

#include "server/address.h"
#include "server/descriptors.h"
#include "server/http/message.h"
#include "server/tls.h"

namespace lastmile {

class HttpListener {
 public:
  struct Options {
    // At this many, the one that has been idle for longest makes room for the next. So it does
    // where file descriptors are short.
    size_t connections = 4096;
    // For each of a request's head, its body and its response.
    std::chrono::milliseconds timeout{30'000};
    PortRank rank = PortRank::kHttp;
  };

  // `tls` may be null.
  static absl::StatusOr<std::unique_ptr<HttpListener>> Start(const Address& address,
                                                             const Options& options,
                                                             const TlsIdentity* tls,
                                                             std::unique_ptr<HttpRoutes> routes);
  // Cuts whatever is still open.
  virtual ~HttpListener() = default;

  virtual int port() const = 0;
  // Whether it still accepts. Any thread may ask.
  virtual bool is_alive() const = 0;
  // Takes no more connections or requests. Those under way go on.
  virtual void Close() = 0;
  // After Close: whether they all finished in time.
  virtual bool AwaitClosed(std::chrono::steady_clock::time_point deadline) = 0;
};

}  // namespace lastmile
