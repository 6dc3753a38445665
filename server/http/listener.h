// An HTTP server on threads of its own.
#pragma once

#include <functional>
#include <memory>
#include <thread>

#include "server/address.h"
#include "server/tls.h"

namespace httplib {
class Server;
}

namespace lastmile {

class HttpListener {
 public:
  // A connection holds one of the `threads` while it is open. `tls` may be null.
  static absl::StatusOr<std::unique_ptr<HttpListener>> Start(
      const Address& address, size_t threads, const TlsIdentity* tls,
      const std::function<void(httplib::Server&)>& add_routes);
  // Waits for the requests under way.
  ~HttpListener();

  int port() const { return port_; }

 private:
  HttpListener();

  std::unique_ptr<httplib::Server> server_;
  int port_ = 0;
  std::thread thread_;
};

}  // namespace lastmile
