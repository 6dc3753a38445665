#include "server/http/listener.h"

#include <httplib.h>

namespace lastmile {
namespace {

// Connections are renewed often, so that those waiting for a thread get their turn.
constexpr size_t kRequestsPerConnection = 1000;
constexpr time_t kIdleSeconds = 2;

}  // namespace

HttpListener::HttpListener() = default;

absl::StatusOr<std::unique_ptr<HttpListener>> HttpListener::Start(
    const Address& address, size_t threads, const TlsIdentity* tls,
    const std::function<void(httplib::Server&)>& add_routes) {
  std::unique_ptr<HttpListener> listener(new HttpListener());
  if (tls != nullptr && tls->files().enabled()) {
    listener->server_ = std::make_unique<httplib::SSLServer>([tls](SSL_CTX& context) {
      tls->Serve(&context);
      return true;
    });
  } else {
    listener->server_ = std::make_unique<httplib::Server>();
  }
  httplib::Server& server = *listener->server_;
  server.new_task_queue = [threads] { return new httplib::ThreadPool(threads); };
  server.set_tcp_nodelay(true);
  server.set_keep_alive_max_count(kRequestsPerConnection);
  server.set_keep_alive_timeout(kIdleSeconds);
  // The library's default would let a second server silently share the port.
  socket_t listening = -1;
  server.set_socket_options([&listening](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
    listening = socket;
  });
  add_routes(server);

  listener->port_ = address.port == 0 ? server.bind_to_any_port(address.host)
                    : server.bind_to_port(address.host, address.port) ? address.port
                                                                      : -1;
  server.set_socket_options(nullptr);
  if (listener->port_ < 0) return CannotListen(address);
  // The library's backlog of five would make a burst of connections wait a second.
  listen(listening, SOMAXCONN);
  listener->thread_ = std::thread([&server] { server.listen_after_bind(); });
  // Until then, stopping it would do nothing.
  while (!server.is_running()) std::this_thread::yield();
  return listener;
}

HttpListener::~HttpListener() {
  server_->stop();
  if (thread_.joinable()) thread_.join();
}

}  // namespace lastmile
